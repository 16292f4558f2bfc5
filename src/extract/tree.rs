//! One parse tree, and the one way to grow it from backpointers.

use std::fmt;
use std::ops::Range;

use typed_arena::Arena;

use crate::chart::Position;
use crate::error::Result;
use crate::forest::{Backpointer, Cell, Forest, Role};
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::tokens::Tokens;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct TreeNode {
    /// The rule's number, or [`Self::LEAF`] plus the terminal's.
    label: u32,
    /// It ends where the first node after its subtree starts.
    start: Position,
    /// The nodes in this subtree, which follow this one in preorder.
    size: u32,
}

impl TreeNode {
    const LEAF: u32 = 1 << 31;
}

/// One parse tree, in the user's own rules. It displays in brackets: `(S (A a) b)`.
///
/// Its nodes lie side by side, so a tree of any depth is cloned, compared and dropped without recursion.
#[derive(Clone)]
pub struct Tree<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) tokens: &'a Tokens,
    nodes: Vec<TreeNode>,
    logprob: Option<f64>,
}

/// A node of a [`Tree`], with all below it.
#[derive(Clone, Copy)]
pub struct Subtree<'t> {
    tree: &'t Tree<'t>,
    /// The node's place in preorder.
    pub(crate) index: usize,
}

/// A step of a tour round a tree.
#[derive(Clone, Copy)]
pub(crate) enum Event<'t> {
    Enter(Subtree<'t>),
    Leave(Subtree<'t>),
}

impl Tree<'_> {
    /// The root.
    pub fn root(&self) -> Subtree<'_> {
        Subtree { tree: self, index: 0 }
    }

    /// The node at this place in preorder.
    pub(crate) fn node(&self, index: usize) -> Subtree<'_> {
        Subtree { tree: self, index }
    }

    /// Every node, each before its children.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = Subtree<'_>> + DoubleEndedIterator {
        (0..self.nodes.len()).map(|index| Subtree { tree: self, index })
    }

    /// Under a weighted grammar, the natural logarithm of the product of the rules' weights.
    pub fn logprob(&self) -> Option<f64> {
        self.logprob
    }

    /// Enters and leaves every node, from left to right.
    pub(crate) fn tour(&self) -> impl Iterator<Item = Event<'_>> {
        let mut nodes = self.nodes().peekable();
        let mut open: Vec<Subtree<'_>> = Vec::new();
        std::iter::from_fn(move || match (open.last(), nodes.peek()) {
            (Some(last), next) if next.is_none_or(|next| next.index >= last.after()) => {
                open.pop().map(Event::Leave)
            }
            _ => nodes.next().inspect(|&node| open.push(node)).map(Event::Enter),
        })
    }
}

impl PartialEq for Tree<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.nodes == other.nodes
            && self.tokens.len() == other.tokens.len()
            && self.root().text() == other.root().text()
    }
}

impl Eq for Tree<'_> {}

impl fmt::Debug for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.nodes()).finish()
    }
}

impl<'t> Subtree<'t> {
    #[inline]
    fn node(self) -> &'t TreeNode {
        &self.tree.nodes[self.index]
    }

    /// The place in preorder of the first node that is not below this one.
    #[inline]
    pub(crate) fn after(self) -> usize {
        self.index + self.node().size as usize
    }

    /// The nonterminal, or at a leaf the terminal.
    #[inline]
    pub fn symbol(self) -> SymbolId {
        match self.rule() {
            Some(rule) => self.tree.grammar.head(rule),
            None => SymbolId::new((self.node().label - TreeNode::LEAF) as usize),
        }
    }

    /// The rule applied here, or `None` at a leaf.
    #[inline]
    pub fn rule(self) -> Option<RuleId> {
        Some(self.node().label)
            .filter(|&label| label < TreeNode::LEAF)
            .map(|label| RuleId::new(label as usize))
    }

    /// The nonterminal's name, or at a leaf the text that the terminal matched.
    pub fn label(self) -> &'t str {
        if self.rule().is_some() { self.tree.grammar.name(self.symbol()) } else { self.text() }
    }

    /// The tag of a leaf of a tagged input, unless that is the name of the node above it alone.
    #[inline]
    pub(crate) fn tag(self) -> Option<&'t str> {
        let grammar = self.tree.grammar;
        let tag =
            grammar.separator().filter(|_| self.rule().is_none()).map(|_| grammar.name(self.symbol()))?;
        let before = self.tree.node(self.index - 1);
        (before.node().size != 2 || before.label() != tag).then_some(tag)
    }

    /// The tokens covered, 0-based and half-open.
    pub fn span(self) -> Range<usize> {
        let next = self.tree.nodes.get(self.after());
        self.node().start as usize..next.map_or(self.tree.tokens.len(), |next| next.start as usize)
    }

    /// The stretch of the input that is covered.
    #[inline]
    pub fn text(self) -> &'t str {
        self.tree.tokens.text(self.span())
    }

    /// The children, from left to right. An ε-rule has none.
    pub fn children(self) -> impl Iterator<Item = Subtree<'t>> + Clone {
        let child = move |index| (index < self.after()).then_some(Subtree { index, ..self });
        std::iter::successors(child(self.index + 1), move |last| child(last.after()))
    }
}

impl fmt::Debug for Subtree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} {:?}", self.label(), self.span())
    }
}

enum Task<'t, S> {
    Grow(Cell, S),
    /// All of this node's subtree has been made. Until now, its `size` has held its index.
    Finish(&'t mut TreeNode),
}

/// A node is in the arena, whose chunks double, and then once more in the finished tree.
const NODE_BYTES: usize = 3 * size_of::<TreeNode>();

impl<'a> Forest<'a> {
    /// The first tree. It has no cycle, and costs little more than its own size.
    pub fn first_tree(&self) -> Result<Tree<'a>> {
        self.grow(
            self.slot(self.root()),
            #[inline(always)]
            |cell, slot| Ok(self.first_backpointer(cell, slot)),
        )
    }

    /// Grows a tree from the root. `choose` is asked for each cell in preorder, with the state that
    /// its parent gave it, and answers with a backpointer and the states for its two parts.
    pub(crate) fn grow<S>(
        &self,
        state: S,
        mut choose: impl FnMut(Cell, S) -> Result<(Backpointer, [S; 2])>,
    ) -> Result<Tree<'a>> {
        let mut meter = self.meter();
        meter.hold(0)?;
        // Nodes never move in the arena, so an open node can be held while its children are made.
        let arena = Arena::with_capacity(64);
        let (mut made, mut logprob) = (0, 0.0);
        let (mut tasks, is_weighted) = (Vec::with_capacity(64), self.grammar.is_weighted());
        let mut next = Some((self.root(), state));
        loop {
            let (cell, state) = match next.take() {
                Some(next) => next,
                None => match tasks.pop() {
                    Some(Task::Grow(cell, state)) => (cell, state),
                    Some(Task::Finish(node)) => {
                        node.size = made as u32 - node.size;
                        continue;
                    }
                    None => break,
                },
            };
            // The empty word can have a tree that is exponential in the grammar: see that coming.
            let at_least = if cell.start == cell.end { self.compiled.least_empty_tree(cell.item) } else { 1 };
            meter.tick(at_least.min(1 << 30), || {
                at_least
                    .saturating_add(made)
                    .saturating_mul(NODE_BYTES)
                    .saturating_add(crate::util::bytes(&tasks))
            })?;
            let role = self.role(cell);
            if let Role::Terminal(terminal) = role {
                arena.alloc(TreeNode {
                    label: TreeNode::LEAF + terminal.index() as u32,
                    start: cell.start,
                    size: 1,
                });
                made += 1;
                continue;
            }
            let (backpointer, [left_state, right_state]) = choose(cell, state)?;
            let rule = self.compiled.rule(backpointer.rule);
            if is_weighted {
                logprob += rule.and_then(|rule| self.grammar.weight(rule)).map_or(0.0, f64::ln);
            }
            if let (Role::Nonterminal(_), Some(rule)) = (role, rule) {
                tasks.push(Task::Finish(arena.alloc(TreeNode {
                    label: rule.index() as u32,
                    start: cell.start,
                    size: made as u32,
                })));
                made += 1;
            }
            let [left, right] = self.parts(cell, backpointer);
            next = right.map(|right| (right, right_state));
            if let Some(left) = left {
                if let Some((right, state)) = next.replace((left, left_state)) {
                    tasks.push(Task::Grow(right, state));
                }
            }
        }
        drop(tasks);
        let logprob = is_weighted.then_some(logprob);
        Ok(Tree { grammar: self.grammar, tokens: self.tokens, nodes: arena.into_vec(), logprob })
    }
}
