"""Filters in a module that a child process can import."""


class Exact:
    def __init__(self, capacity, rate, seed):
        self.items = set()

    def insert(self, item):
        self.items.add(item)

    def contains(self, item):
        return item in self.items
