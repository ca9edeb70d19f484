//! The core, as a contest programmer writes it: `chd[node][child]`, `fail[]`, `val[]`, and a
//! breadth-first build. It takes time and space of nodes times columns.

use super::alphabet::Alphabet;
use super::outputs::{OutputId, Outputs};
use super::rows::{Dense, Rows};
use super::trie::BareTrie;
use crate::error::Result;
use crate::memory::{Budget, Table};

pub type Node = u32;

pub const NO_CHILD: Node = 0;
pub const ROOT: Node = 1;

/// Copies `trie` into `layout` breadth-first, working out `fail` and `val` on the way.
pub fn build(
    layout: &mut impl Layout,
    trie: &BareTrie,
    outputs: &mut Outputs,
    budget: &Budget,
) -> Result<()> {
    let mut queue = budget.table::<Node>(trie.len())?;
    queue[0] = ROOT;
    for head in 0..trie.len() {
        let node = queue[head];
        for tail in trie.children(head) {
            let child = trie.column[tail];
            let fail = if node == ROOT { ROOT } else { layout.next(layout.fail(node), child) };
            let val = outputs.link(trie.ending[tail], layout.val(fail), budget)?;
            queue[tail] = layout.add(node, child, tail, fail, val);
        }
        layout.close(node);
    }
    Ok(())
}

/// A way to store the automaton.
pub trait Layout {
    /// Adds the node that the trie numbers `origin`, under `parent`.
    fn add(&mut self, parent: Node, child: u8, origin: usize, fail: Node, val: OutputId) -> Node;
    /// Called once `node` has all its children.
    fn close(&mut self, _node: Node) {}
    /// Where `child` leads from a closed node, following failure links as needed.
    fn next(&self, node: Node, child: u8) -> Node;
    fn fail(&self, node: Node) -> Node;
    fn val(&self, node: Node) -> OutputId;
}

pub struct Chd {
    /// `chd[node][id[byte]]` is the node after `byte`.
    chd: Rows,
    /// The node of the longest proper suffix.
    fail: Table<Node>,
    /// The longest pattern that ends here, which is chained to all the others.
    val: Table<OutputId>,
    /// Nodes with no output are numbered upwards from the root, and the others downwards from the
    /// end, so one comparison tells them apart.
    last_silent: Node,
    first_reporting: Node,
}

impl Layout for Chd {
    fn add(&mut self, parent: Node, child: u8, _: usize, fail: Node, val: OutputId) -> Node {
        let node = if val.is_some() {
            self.first_reporting -= 1;
            self.first_reporting
        } else {
            self.last_silent += 1;
            self.last_silent
        };
        self.chd[parent][usize::from(child)] = node;
        self.fail[node as usize] = fail;
        self.val[node as usize] = val;
        node
    }

    /// Folds the failure link into the row, so a search takes one step for each byte.
    fn close(&mut self, node: Node) {
        if node == ROOT {
            self.chd[ROOT]
                .iter_mut()
                .filter(|next| **next == NO_CHILD)
                .for_each(|next| *next = ROOT);
        } else {
            let (row, fail_row) = self.chd.pair(node, self.fail[node as usize]);
            for (next, &inherited) in row.iter_mut().zip(fail_row) {
                *next = if *next == NO_CHILD { inherited } else { *next };
            }
        }
    }

    fn next(&self, node: Node, child: u8) -> Node {
        self.chd[node][usize::from(child)]
    }

    fn fail(&self, node: Node) -> Node {
        self.fail[node as usize]
    }

    fn val(&self, node: Node) -> OutputId {
        self.val[node as usize]
    }
}

impl Chd {
    pub fn build(
        trie: &BareTrie,
        alphabet: &Alphabet,
        outputs: &mut Outputs,
        budget: &Budget,
    ) -> Result<Dense> {
        let len = trie.len() + 1;
        let mut core = Self {
            chd: Rows::new(len, alphabet.width, budget)?,
            fail: budget.table(len)?,
            val: budget.table(len)?,
            last_silent: ROOT,
            first_reporting: len as Node,
        };
        core.fail[ROOT as usize] = ROOT;
        build(&mut core, trie, outputs, budget)?;
        Ok(Dense::new(core.chd, core.val, core.first_reporting))
    }
}
