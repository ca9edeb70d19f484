//! The trie as a person would draw it, whatever the engine does inside.

use crate::automaton::Automaton;
use crate::engines::chd::{self, Layout, NO_CHILD, Node, ROOT};
use crate::engines::trie::{Alphabet, BareTrie, Sorted};
use crate::error::{Error, Result};
use crate::memory::{Arc, Budget, Table, share};
use crate::outputs::{Chains, OutputId, Outputs};
use crate::rules::Rules;
use std::fmt;

/// A snapshot of the nodes, edges, failure links and outputs of an automaton's patterns.
///
/// Nodes are numbered from the root, 1, in the order that inserting the patterns creates them.
/// Edges carry the bytes of the patterns after folding, without ignored characters.
///
/// ```
/// # let mut automaton = acmatch::Automaton::new(acmatch::Flags::NONE)?;
/// automaton.insert("ab", 0)?;
/// automaton.insert("b", 0)?;
/// let trie = automaton.trie()?;
/// assert!(trie.children(1)?.eq([(b'a', 2), (b'b', 4)]));
/// assert_eq!(trie.fail(3)?, 4);
/// assert!(trie.outputs(3)?.eq([0, 1]));
/// # Ok::<(), acmatch::Error>(())
/// ```
pub struct Trie {
    rules: Arc<Rules>,
    edges: Edges,
    fail: Table<Node>,
    val: Table<OutputId>,
    outputs: Outputs,
}

/// The bare trie, whose columns are the bytes themselves, and the numbers that its nodes are shown by.
struct Edges {
    trie: BareTrie,
    shown: Table<Node>,
    origin: Table<u32>,
}

impl Edges {
    fn child_origin(trie: &BareTrie, origin: usize, byte: u8) -> Option<usize> {
        let children = trie.children(origin);
        Some(children.start + trie.column[children].binary_search(&byte).ok()?)
    }

    fn child(&self, node: Node, byte: u8) -> Option<Node> {
        Some(self.shown[Self::child_origin(&self.trie, self.origin[node as usize] as usize, byte)?])
    }
}

struct Linker<'a> {
    edges: &'a Edges,
    fail: &'a mut [Node],
    val: &'a mut [OutputId],
}

impl Layout for Linker<'_> {
    fn add(&mut self, _: Node, _: u8, origin: usize, fail: Node, val: OutputId) -> Node {
        let node = self.edges.shown[origin];
        (self.fail[node as usize], self.val[node as usize]) = (fail, val);
        node
    }

    fn next(&self, mut node: Node, child: u8) -> Node {
        loop {
            match self.edges.child(node, child) {
                None if node != ROOT => node = self.fail(node),
                found => return found.unwrap_or(ROOT),
            }
        }
    }

    fn fail(&self, node: Node) -> Node {
        self.fail[node as usize]
    }

    fn val(&self, node: Node) -> OutputId {
        self.val[node as usize]
    }
}

impl Automaton {
    /// The trie of the patterns as they are now. It needs no build.
    pub fn trie(&self) -> Result<Trie> {
        let budget = &Budget::unlimited();
        let patterns = self.patterns_by_number(budget)?;
        let normalized = self.rules.keys(&patterns.bytes, budget)?;
        let keys = normalized.as_ref().unwrap_or(&patterns.bytes);
        let mut chains = Chains::new(&patterns.values, budget)?;
        let bytes = Alphabet { id: std::array::from_fn(|byte| byte as u8), width: 256 };
        let trie =
            BareTrie::new(&Sorted::new(keys, |_| true, budget)?, &bytes, &mut chains, budget)?;

        let (mut shown, mut origin) =
            (budget.table::<Node>(trie.len())?, budget.table::<u32>(trie.len() + 1)?);
        shown[0] = ROOT;
        let mut last = ROOT;
        for key in keys.iter() {
            let mut at = 0;
            for &byte in key {
                at = Edges::child_origin(&trie, at, byte).expect("the trie has every key");
                if shown[at] == NO_CHILD {
                    last += 1;
                    (shown[at], origin[last as usize]) = (last, at as u32);
                }
            }
        }

        let (mut fail, mut val) = (budget.table(origin.len())?, budget.table(origin.len())?);
        fail[ROOT as usize] = ROOT;
        let edges = Edges { trie, shown, origin };
        chd::build(
            &mut Linker { edges: &edges, fail: &mut fail, val: &mut val },
            &edges.trie,
            &mut chains,
            budget,
        )?;
        let outputs = Outputs::new(share(chains)?, [].into_iter(), None, None);
        Ok(Trie { rules: self.rules.clone(), edges, fail, val, outputs })
    }
}

impl Trie {
    /// The nodes are 1 to this number.
    pub fn node_count(&self) -> u32 {
        self.edges.trie.len() as u32
    }

    fn index(&self, node: u32) -> Result<usize> {
        if (ROOT..=self.node_count()).contains(&node) {
            Ok(node as usize)
        } else {
            Err(Error::NoSuchNode)
        }
    }

    /// Each edge from `node`, as its byte and its child, in order of bytes.
    pub fn children(&self, node: u32) -> Result<impl Iterator<Item = (u8, u32)>> {
        let Edges { trie, shown, origin } = &self.edges;
        Ok(trie
            .children(origin[self.index(node)?] as usize)
            .map(|child| (trie.column[child], shown[child])))
    }

    /// The node of the longest proper suffix of `node`. That of the root is the root.
    pub fn fail(&self, node: u32) -> Result<u32> {
        Ok(self.fail[self.index(node)?])
    }

    /// The patterns that end on reaching `node`, longest first: its own, then its suffixes.
    pub fn outputs(&self, node: u32) -> Result<impl Iterator<Item = u32>> {
        Ok(self.outputs.chain(self.val[self.index(node)?]).map(|(id, _)| id.pattern()))
    }

    /// Calls `each` with every byte that a walk of `text` reads, after folding and ignoring, and the
    /// offset in `text` that it came from.
    pub fn for_each_step(&self, text: impl AsRef<[u8]>, each: impl FnMut(u8, usize)) {
        self.rules.for_each_key_byte(text.as_ref(), each);
    }
}

impl fmt::Debug for Trie {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Trie").field("nodes", &self.node_count()).finish_non_exhaustive()
    }
}
