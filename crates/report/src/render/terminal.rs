//! Plain text for a terminal.

use indexmap::IndexSet;

use super::screen::Screen;
use crate::page::{Block, Exhibit, Item, List, Look, Page, Section};
use crate::text::join;

pub(crate) fn render(page: &Page, screen: Screen) -> String {
    let Section { title, note, .. } = &page.body;
    let is_document = !note.is_empty();
    let terminal = Terminal {
        screen,
        is_document,
    };
    let body = terminal.body(&page.body);
    match is_document {
        true => format!("{title}\n{}\n{body}", screen.paragraph("", note)),
        false => body,
    }
}

struct Terminal {
    screen: Screen,
    is_document: bool,
}

impl Terminal {
    fn section(&self, section: &Section) -> String {
        let Section { title, note, .. } = section;
        let heading = match section.look {
            _ if title.is_empty() => String::new(),
            Look::Finding => format!("{title} [{note}]\n"),
            _ if self.is_document && note.is_empty() => format!("{}\n", title.to_uppercase()),
            _ if self.is_document => format!("{} ({note})\n", title.to_uppercase()),
            Look::Chapter | Look::Fold { .. } => String::new(),
            Look::Subject | Look::Card => self.screen.paragraph("", title),
            _ => self.screen.paragraph("", &format!("{title}:")),
        };
        let is_apart = matches!(&section.blocks[0], Block::Section(first)
            if matches!(first.look, Look::Finding | Look::Card) && !heading.is_empty());
        heading + if is_apart { "\n" } else { "" } + &self.body(section)
    }

    /// Its blocks, and then the keys of its tables.
    fn body(&self, section: &Section) -> String {
        let (mut text, mut keys, mut previous) = (String::new(), IndexSet::new(), None);
        for block in in_order(&section.blocks) {
            let runs_on = match (previous, block) {
                (Some(&Block::Paragraph(_)), Block::Paragraph(_) | Block::List(_)) => true,
                (Some(&Block::Note(_)), Block::Note(_)) => true,
                _ => previous.is_none() || section.look == Look::Finding,
            };
            text += if runs_on { "" } else { "\n" };
            text += &self.block(block, section.look);
            if let Block::Table(exhibit) = block {
                keys.extend(exhibit.legend());
            }
            previous = Some(block);
        }
        text += if keys.is_empty() { "" } else { "\n" };
        text.extend(keys.iter().map(|key| self.screen.paragraph("", key)));
        text
    }

    fn block(&self, block: &Block, within: Look) -> String {
        let screen = self.screen;
        let margin = |label: &str| match within {
            Look::Finding => format!("   {label:<14}"),
            _ => format!("  {label:<10}"),
        };
        match block {
            Block::Section(section) => self.section(section),
            Block::Lead(text)
            | Block::Paragraph(text)
            | Block::Note(text)
            | Block::Warning(text, _) => screen.paragraph("", text),
            Block::Labelled(_, label, text) => screen.paragraph(&format!("{label}: "), text),
            Block::List(list) => self.list(list, if within == Look::Topic { "" } else { "  " }),
            Block::Facts(facts) => (facts.iter())
                .map(|(label, text)| screen.paragraph(&margin(label), text))
                .collect(),
            Block::Terms(terms) => screen.paragraph("", &terms.paragraph()),
            Block::Table(exhibit) => self.exhibit(exhibit),
            // A command is never wrapped, so that it can be copied.
            Block::Commands(label, commands) => match within {
                Look::Finding => format!("{}{}\n", margin(label), join(commands, "\n")),
                _ => format!("{label}:\n  {}\n", join(commands, "\n  ")),
            },
            Block::Plots(_) | Block::Deep(..) | Block::Shallow(_) => String::new(),
        }
    }

    fn list(&self, list: &List, indent: &str) -> String {
        let line = |mark: &str, text: &str| self.screen.paragraph(&[indent, mark].concat(), text);
        let item = |(number, item): (usize, &Item)| match list.is_numbered {
            true => line(&format!("{number}. "), &item.line()),
            false if item.name.is_empty() => line("- ", &item.text),
            false => {
                let quoted = item.quoted.iter().map(|own| format!("{indent}    {own}\n"));
                line("", &item.name) + &line("  ", &item.text) + &String::from_iter(quoted)
            }
        };
        (1..).zip(&list.items).map(item).collect()
    }

    fn exhibit(&self, exhibit: &Exhibit) -> String {
        let screen = self.screen;
        let mut text = screen.paragraph("", &exhibit.caption);
        text += &screen.table(exhibit.style, &exhibit.columns);
        text += if exhibit.remarks.is_empty() { "" } else { "\n" };
        text.extend((exhibit.remarks.iter()).map(|remark| screen.paragraph("  ", remark)));
        text
    }
}

/// The last lines are the ones in sight, so workings come first, and a conclusion after its grounds.
fn in_order(blocks: &[Block]) -> Vec<&Block> {
    let mut blocks = Vec::from_iter(blocks);
    blocks.sort_by_key(|block| match block {
        // A chapter sums up the other workings.
        Block::Section(own) if own.is_workings => u8::from(own.look == Look::Chapter),
        _ => 2,
    });
    for at in (1..blocks.len()).rev() {
        if matches!(blocks[at - 1], Block::Section(own) if own.look == Look::Conclusion) {
            blocks.swap(at - 1, at);
        }
    }
    blocks
}
