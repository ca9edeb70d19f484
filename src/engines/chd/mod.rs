//! The core, as a contest programmer writes it: `chd[node][child]`, `fail[]`, `val[]`, and a
//! breadth-first build. It takes space of nodes times columns, and that plus the keys in time.

mod dense;
mod grid;
#[allow(unsafe_code)]
mod walk;

pub use dense::Dense;

use super::depths::Depths;
use super::trie::{Alphabet, BareTrie};
use crate::error::Result;
use crate::memory::{Budget, Table};
use crate::outputs::{Chains, OutputId};
use dense::Entries;
use grid::{Entry, Grid};

pub type Node = u32;

pub const NO_CHILD: Node = 0;
pub const ROOT: Node = 1;

/// Copies `trie` into `layout` breadth-first, working out `fail` and `val` on the way. Returns
/// the nodes in that order.
pub fn build(
    layout: &mut impl Layout,
    trie: &BareTrie,
    chains: &mut Chains,
    budget: &Budget,
) -> Result<Table<Node>> {
    let mut queue = budget.table::<Node>(trie.len())?;
    queue[0] = ROOT;
    for head in 0..trie.len() {
        let node = queue[head];
        layout.look_ahead(trie, &queue, head, chains);
        for tail in trie.children(head) {
            let child = trie.column[tail];
            let fail = if node == ROOT { ROOT } else { layout.next(layout.fail(node), child) };
            let val = chains.link(trie.ending[tail], layout.val(fail), budget)?;
            queue[tail] = layout.add(node, child, tail, fail, val);
        }
    }
    Ok(queue)
}

/// A way to store the automaton.
pub trait Layout {
    /// Adds the node that the trie numbers `origin`, under `parent`.
    fn add(&mut self, parent: Node, child: u8, origin: usize, fail: Node, val: OutputId) -> Node;
    /// Where `child` leads from `node`, following failure links as needed.
    fn next(&self, node: Node, child: u8) -> Node;
    fn fail(&self, node: Node) -> Node;
    fn val(&self, node: Node) -> OutputId;
    /// A chance to prefetch what the nodes queued after `head` will need.
    fn look_ahead(&self, _trie: &BareTrie, _queue: &[Node], _head: usize, _outputs: &Chains) {}
}

struct Chd<E: Entry> {
    /// `chd[node][id[byte]]` is the node after `byte`.
    chd: Grid<E>,
    /// The node of the longest proper suffix.
    fail: Table<Node>,
    /// The longest pattern that ends here, which is chained to all the others.
    val: Table<OutputId>,
    /// Nodes with no output are numbered upwards from the root, and the others downwards from the
    /// end, so one comparison tells them apart.
    last_silent: Node,
    first_reporting: Node,
}

impl<E: Entry> Layout for Chd<E> {
    fn add(&mut self, parent: Node, column: u8, _: usize, fail: Node, val: OutputId) -> Node {
        let child = self.chd.child(column);
        let node = if val.is_some() {
            self.first_reporting -= 1;
            self.first_reporting
        } else {
            self.last_silent += 1;
            self.last_silent
        };
        self.chd[parent][child] = E::of(node);
        self.fail[node as usize] = fail;
        self.val[node as usize] = val;
        node
    }

    fn next(&self, mut node: Node, column: u8) -> Node {
        let child = self.chd.child(column);
        loop {
            match self.chd[node][child].into() {
                NO_CHILD if node == ROOT => return ROOT,
                NO_CHILD => node = self.fail(node),
                next => return next,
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

impl<E: Entry> Chd<E>
where
    Entries: From<Table<E>>,
{
    fn build(
        trie: &BareTrie,
        alphabet: &Alphabet,
        chains: &mut Chains,
        budget: &Budget,
    ) -> Result<(Dense, Depths)> {
        let len = trie.len() + 1;
        let mut core = Self {
            chd: Grid::new(len, alphabet.width, budget)?,
            fail: budget.table(len)?,
            val: budget.table(len)?,
            last_silent: ROOT,
            first_reporting: len as Node,
        };
        core.fail[ROOT as usize] = ROOT;
        let queue = build(&mut core, trie, chains, budget)?;
        core.fold_failure_links(&queue);
        let depths = dense::depths(trie, &queue, core.fail, budget)?;
        Ok((Dense::new(core.chd.entries.into(), core.val, alphabet), depths))
    }

    /// Gives each missing child the one of the failure node, so a search takes one step a byte.
    fn fold_failure_links(&mut self, queue: &[Node]) {
        for column in self.chd.columns() {
            column[ROOT as usize] = column[ROOT as usize].or(E::of(ROOT));
            for &node in queue {
                let fail = self.fail[node as usize];
                column[node as usize] = column[node as usize].or(column[fail as usize]);
            }
        }
    }
}
