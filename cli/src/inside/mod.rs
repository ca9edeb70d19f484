//! The commands that show the automaton.

mod arrays;
pub mod graph;
pub mod tables;
pub mod trace;

use crate::console;
use crate::patterns::{self, ChoiceOptions, PatternOptions, Patterns};
use acmatch::{Flags, Options, Trie};
use anyhow::Result;
use std::ops::RangeInclusive;

const ROOT: u32 = 1;

/// What a table shows where there is nothing.
const NOTHING: &str = ".";

/// The library's trie, for nodes that are known to exist.
struct Nodes {
    patterns: Patterns,
    trie: Trie,
}

impl Nodes {
    fn new(options: &PatternOptions) -> Result<Self> {
        let patterns = options.build(&ChoiceOptions::default())?;
        warn_of_unseen_rules(&patterns);
        Ok(Self { trie: patterns.automaton.trie()?, patterns })
    }

    /// Every node. A parent comes before its children.
    fn all(&self) -> RangeInclusive<u32> {
        ROOT..=self.trie.node_count()
    }

    fn children(&self, node: u32) -> impl Iterator<Item = (u8, u32)> {
        self.trie.children(node).expect("the node exists")
    }

    fn child(&self, node: u32, byte: u8) -> Option<u32> {
        self.children(node).find(|&(label, _)| label == byte).map(|(_, child)| child)
    }

    fn fail(&self, node: u32) -> u32 {
        self.trie.fail(node).expect("the node exists")
    }

    fn outputs(&self, node: u32) -> impl Iterator<Item = u32> {
        self.trie.outputs(node).expect("the node exists")
    }

    /// The patterns that are reported at `node`, for the last column of a table.
    fn quoted_outputs(&self, node: u32) -> String {
        list(self.outputs(node).map(|pattern| self.patterns.quoted(pattern)), " ")
    }

    /// The bytes on any edge, in order.
    fn alphabet(&self) -> Vec<u8> {
        let mut is_used = [false; 256];
        for (byte, _) in self.all().flat_map(|node| self.children(node)) {
            is_used[usize::from(byte)] = true;
        }
        (0..=u8::MAX).filter(|&byte| is_used[usize::from(byte)]).collect()
    }

    /// A byte as one word: itself, or `\x` and two hex digits.
    fn label(&self, byte: u8) -> String {
        if byte.is_ascii_graphic() && !self.patterns.is_binary() {
            char::from(byte).to_string()
        } else {
            format!("\\x{byte:02x}")
        }
    }
}

/// Some rules act on the matches of the trie, and leave no mark on it.
fn warn_of_unseen_rules(patterns: &Patterns) {
    let any = |has: &dyn Fn(Options) -> bool| {
        patterns::all(&patterns.automaton).any(|(.., options)| has(options))
    };
    let flags = patterns.automaton.flags();
    let has = |flag| flags.contains(flag) || any(&|options| options.flags.contains(flag));
    let rules = [
        (has(Flags::WHOLE_WORDS), "whole words"),
        (has(Flags::WHOLE_LINES), "whole lines"),
        (has(Flags::WHOLE_HOSTS), "whole hosts"),
        (has(Flags::AT_START), "the start of the text"),
        (has(Flags::AT_END), "the end of the text"),
        (has(Flags::NORMALIZE) || has(Flags::IGNORE_ACCENTS), "whole characters with their marks"),
        (has(Flags::EXCEPTION), "exceptions"),
        (patterns.is_leftmost(), "the choice among overlaps"),
        (any(&|options| options.mask.is_some()), "wildcards"),
        (any(&|options| options.min_start > 0 || options.max_end.is_some()), "offsets"),
        (any(&|options| options.flags.contains(Flags::FOLD_ASCII)), "one pattern's case folding"),
        (patterns.has_labels, "names"),
    ];
    let unseen: Vec<_> =
        rules.iter().filter(|(is_set, _)| *is_set).map(|&(_, name)| name).collect();
    if !unseen.is_empty() {
        console::warn(&format!(
            "the trie cannot show these options, which scan still obeys: {}",
            unseen.join(", ")
        ));
    }
}

/// The items as one cell of a table.
fn list(items: impl IntoIterator<Item = impl ToString>, separator: &str) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    if items.is_empty() { NOTHING.into() } else { items.join(separator) }
}
