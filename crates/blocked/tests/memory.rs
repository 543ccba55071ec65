//! What the filter asks of the allocator, and what it leaves in the memory that it gives back.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use filterduel_blocked::{BlockedView, Error, Key, KeyedBlocked, SharedBlocked};
use filterduel_mac::{Cpu, LongItems, Mac};

thread_local! {
    static LARGEST: Cell<usize> = const { Cell::new(0) };
    static SECRETS: Cell<&[[u8; 16]]> = const { Cell::new(&[]) };
    static LEAKS: Cell<usize> = const { Cell::new(0) };
}

struct Watcher;

#[global_allocator]
static WATCHER: Watcher = Watcher;

// SAFETY: all memory comes from `System`, and goes back to it with the same layout.
unsafe impl GlobalAlloc for Watcher {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        LARGEST.set(LARGEST.get().max(layout.size()));
        // SAFETY: the caller vouches for the layout.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        for secret in SECRETS.get() {
            // SAFETY: the block is still allocated, and `alloc` wrote all of it. Padding may
            // hold anything, and is only compared.
            let bytes = unsafe { std::slice::from_raw_parts(block, layout.size()) };
            LEAKS.set(LEAKS.get() + bytes.windows(16).filter(|it| it == secret).count());
        }
        // SAFETY: the caller got this block from `alloc`, with this layout.
        unsafe { System.dealloc(block, layout) }
    }
}

#[test]
fn no_freed_memory_holds_the_key_or_what_derives_from_it() {
    let secret = *b"sixteen secrets!";
    let mac = Mac::new(Cpu::best(), u128::from_le_bytes(secret), LongItems::Nh);
    // The first block of NH's key, and the state in which an item of 40 bytes starts.
    let [nh_key, opening] = [0xfd << 120, 0xfe << 120 | 40].map(|it| mac.encrypt(it).bits());
    SECRETS.set(vec![secret, nh_key.to_le_bytes(), opening.to_le_bytes()].leak());
    {
        let key = Key::from_bytes(secret);
        let mut filter = KeyedBlocked::with_key(100, 0.01, &key).unwrap();
        filter.insert_batch(&[[7; 40]; 20]);
        let saved = filter.to_bytes();
        assert!(
            BlockedView::from_bytes(&saved, &key)
                .unwrap()
                .contains([7; 40])
        );
        let mut moved = vec![filter.clone()];
        moved.push(SharedBlocked::from(filter).snapshot().unwrap());
        moved.push(KeyedBlocked::read_from(&saved[..], &key).unwrap());
    }
    assert_eq!(LEAKS.get(), 0);
    drop(std::hint::black_box(secret.to_vec()));
    assert_eq!(
        LEAKS.get(),
        1,
        "the watcher must see a copy that is not wiped"
    );
}

#[test]
fn a_header_cannot_make_a_reader_take_more_than_twice_the_stream() {
    for length in [100_000, 3_000_000] {
        // It claims 512 MiB.
        let mut stream = [&b"FDKBLK\x01\x08"[..], &(1_u64 << 24).to_le_bytes()].concat();
        stream.resize(length, 0);
        LARGEST.set(0);
        let loaded = KeyedBlocked::read_from(&stream[..], &Key::from_bytes([1; 16]));
        assert_eq!(loaded.err(), Some(Error::Damaged));
        assert!(LARGEST.get() <= 2 * length, "{}", LARGEST.get());
    }
}
