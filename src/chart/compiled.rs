//! A grammar cut into binary steps that share prefixes (Lange and Leiß 2009).
//!
//! `A → X Y Z` becomes `⟨X Y⟩ → X Y` and `A → ⟨X Y⟩ Z`. Nothing else changes: ε-rules and unit
//! rules stay, so the steps have exactly the trees that the rules have.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use rustc_hash::FxHashMap;

use super::cutting::{Cutter, Numbering};
use super::empty::EmptySteps;
use super::kernel::Kernel;
use super::lookahead::LookaheadSets;
use super::weighing::Weighing;
use crate::grammar::{Grammar, RuleId, SymbolId, Variants};
use crate::tokens::{Alphabet, Letter};
use crate::util::{Cost, Groups, Weight};

/// What a cell can hold. Nonterminals are numbered first, then letters, then rule prefixes.
///
/// A terminal that is not just one letter counts as a nonterminal here, with a rule for each spelling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Item(pub(crate) u32);

impl Item {
    /// Stands for the missing part of a step.
    pub(crate) const NONE: Self = Self(u32::MAX);

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A step's number. The step that completes a rule has the rule's own number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StepId(pub(crate) u32);

impl StepId {
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// `target → left right`. A step for a body's first symbol has no `left`, and an ε-rule neither part.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) target: Item,
    pub(crate) left: Item,
    pub(crate) right: Item,
}

/// What an item is to the user.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Terminal(SymbolId),
    Nonterminal(SymbolId),
    /// A stretch of some rule's body: a prefix, or an EBNF group.
    Part,
}

/// A step that lacks only its `right` part.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) right: Item,
    pub(super) step: StepId,
}

/// The part of a list, sorted by its edges' right parts, that wants `symbol`.
#[inline(always)]
pub(super) fn wanting<T>(sorted: &[T], symbol: Item, edge: impl Fn(&T) -> Edge) -> impl Iterator<Item = &T> {
    let from = match sorted.len() {
        0..=4 => sorted.iter().position(|it| edge(it).right >= symbol).unwrap_or(sorted.len()),
        _ => sorted.partition_point(|it| edge(it).right < symbol),
    };
    sorted[from..].iter().take_while(move |it| edge(it).right == symbol)
}

#[derive(Debug)]
pub(crate) struct Compiled {
    /// No other compiled grammar has this number, and none has 0.
    pub(super) serial: usize,
    pub(crate) start: Item,
    pub(super) kernel: Kernel,
    nonterminals: u32,
    first_prefix: u32,
    /// The grammar's rules, and those plus the spelling rules.
    user_rules: usize,
    rules: usize,
    /// Where precedence or an end terminal has made variants: the user's rule for each rule here,
    /// each symbol's further items, and the first of those that stand at the end of the input alone.
    originals: Vec<RuleId>,
    variants: Groups<Item>,
    first_at_end: Item,
    /// Whether precedence can give one symbol several cells on a span.
    pub(crate) has_copies: bool,
    steps: Vec<Step>,
    /// For each prefix, the head of the rules that start with it.
    prefix_heads: Vec<Item>,
    symbols: Vec<Option<SymbolId>>,
    roles: Vec<Role>,
    items: Vec<Item>,
    nullable: Vec<bool>,
    /// For a prefix, the steps that continue it. For a nonterminal, the steps that can take the
    /// first token of one of its rules. Sorted by `right`, so letters come last.
    edges: Groups<Edge>,
    /// For a prefix, the steps that continue it with something nullable.
    skips: Groups<StepId>,
    /// For a nonterminal, its rules that derive the empty word.
    empty_rules: Groups<StepId>,
    /// For a nonterminal, whether some rule can start with it.
    pub(super) is_corner: Vec<bool>,
    /// Whether some nonterminal has several rules that derive the empty word.
    pub(super) has_ambiguous_empty: bool,
    pub(super) lookahead: LookaheadSets,
    /// By step: see [`Self::make_sieves`].
    pub(super) sieves: Vec<u64>,
    pub(super) empty_steps: OnceLock<EmptySteps>,
    pub(super) is_weighted: bool,
    pub(super) costs: OnceLock<Weighing<Cost>>,
    pub(super) weights: OnceLock<Weighing<Weight>>,
}

impl Compiled {
    /// With `variants`, it has their trees, and speaks of them in the grammar's own symbols and rules.
    pub(crate) fn new(grammar: &Grammar, variants: Option<&Variants>, alphabet: &Alphabet) -> Self {
        let mut compiled = Self::resolve(variants.map_or(grammar, |it| &it.grammar), alphabet);
        if let Some(variants) = variants {
            compiled.speak_of_originals(variants);
        }
        let further = compiled.items.split_off(grammar.symbols().len());
        let further = further.iter().filter_map(|&item| Some((compiled.symbol(item)?.index(), item)));
        (compiled.variants, compiled.has_copies) =
            (Groups::new(compiled.items.len(), further), variants.is_some());
        let role = |symbol: &Option<SymbolId>| match *symbol {
            Some(symbol) if grammar.is_terminal(symbol) => Role::Terminal(symbol),
            Some(symbol) if !grammar.is_group(symbol) => Role::Nonterminal(symbol),
            _ => Role::Part,
        };
        Self {
            roles: compiled.symbols.iter().map(role).collect(),
            is_weighted: grammar.is_weighted(),
            ..compiled
        }
    }

    fn resolve(grammar: &Grammar, alphabet: &Alphabet) -> Self {
        let Some(resolved) = grammar.without_ends() else { return Self::cut(grammar, alphabet) };
        let mut compiled = Self::cut(&resolved.grammar, alphabet);
        compiled.speak_of_originals(&resolved);
        Self { first_at_end: compiled.items[grammar.symbols().len()], ..compiled }
    }

    fn speak_of_originals(&mut self, variants: &Variants) {
        self.symbols.iter_mut().flatten().for_each(|symbol| *symbol = variants.symbols[symbol.index()]);
        let rules = (0..self.user_rules as u32).filter_map(|step| self.rule(StepId(step)));
        self.originals = rules.map(|rule| variants.rules[rule.index()]).collect();
    }

    fn cut(grammar: &Grammar, alphabet: &Alphabet) -> Self {
        let numbering = Numbering::new(grammar, alphabet);
        let rules = numbering.rules(grammar, alphabet);
        let Numbering { nonterminals, symbols, items } = numbering;
        let nullable = grammar.nullable();
        let mut cutter = Cutter {
            steps: vec![Step { target: Item::NONE, left: Item::NONE, right: Item::NONE }; rules.heads.len()],
            nullable: symbols.iter().map(|symbol| symbol.is_some_and(|it| nullable[it.index()])).collect(),
            prefix_heads: Vec::new(),
            trie: FxHashMap::default(),
            edges: Vec::with_capacity(rules.bodies.len()),
            empty_rules: Vec::new(),
        };
        rules.iter().for_each(|(rule, head, body)| cutter.cut(rule, head, body));
        let Cutter { steps, prefix_heads, nullable, edges, empty_rules, .. } = cutter;
        let skips =
            edges.iter().filter(|(from, edge)| *from >= symbols.len() && nullable[edge.right.index()]);
        let skips = Groups::new(nullable.len(), skips.map(|(from, edge)| (*from, edge.step)));
        let mut is_corner = vec![false; symbols.len()];
        edges
            .iter()
            .filter(|(from, _)| *from < symbols.len())
            .for_each(|(_, edge)| is_corner[edge.right.index()] = true);
        let mut edges = Groups::new(nullable.len(), edges.iter().copied());
        edges.sort_each_by_key(|edge| edge.right);
        let start = items[grammar.start().index()];
        let empty_rules = Groups::new(nonterminals as usize, empty_rules.iter().copied());
        static MADE: AtomicUsize = AtomicUsize::new(1);
        let compiled = Self {
            serial: MADE.fetch_add(1, Ordering::Relaxed),
            start,
            sieves: Vec::new(),
            kernel: Kernel::detect(),
            nonterminals,
            first_prefix: symbols.len() as u32,
            user_rules: grammar.rules().len(),
            rules: rules.heads.len(),
            lookahead: LookaheadSets::new(&rules, &nullable, nonterminals, alphabet.len(), start),
            has_ambiguous_empty: (0..empty_rules.keys()).any(|head| empty_rules.get(head).len() > 1),
            empty_rules,
            empty_steps: OnceLock::new(),
            is_weighted: false,
            costs: OnceLock::new(),
            weights: OnceLock::new(),
            originals: Vec::new(),
            variants: Groups::new(0, std::iter::empty()),
            first_at_end: Item::NONE,
            has_copies: false,
            steps,
            prefix_heads,
            roles: Vec::new(),
            symbols,
            items,
            nullable,
            edges,
            skips,
            is_corner,
        };
        Self { sieves: compiled.make_sieves(), ..compiled }
    }

    pub(crate) fn item_count(&self) -> usize {
        self.nullable.len()
    }

    pub(crate) fn nonterminals(&self) -> impl ExactSizeIterator<Item = Item> + use<> {
        (0..self.nonterminals).map(Item)
    }

    pub(super) fn letter_count(&self) -> u32 {
        self.first_prefix - self.nonterminals
    }

    pub(crate) fn steps(&self) -> &[Step] {
        &self.steps
    }

    #[inline]
    pub(crate) fn step(&self, step: StepId) -> Step {
        self.steps[step.index()]
    }

    /// The user's rule that a step completes.
    #[inline]
    pub(crate) fn rule(&self, step: StepId) -> Option<RuleId> {
        (step.index() < self.user_rules)
            .then(|| self.originals.get(step.index()).copied().unwrap_or(RuleId::new(step.index())))
    }

    /// Whether a step's target gets cells. A prefix of one symbol has that symbol's.
    #[inline]
    pub(super) fn makes_cell(&self, step: StepId) -> bool {
        step.index() < self.rules || self.step(step).left != Item::NONE
    }

    /// The only step that makes a prefix.
    #[inline]
    pub(crate) fn step_of(&self, prefix: Item) -> StepId {
        StepId(self.rules as u32 + prefix.0 - self.first_prefix)
    }

    /// The head that a prefix belongs to. Any other item is its own head.
    pub(crate) fn head(&self, item: Item) -> Item {
        item.0.checked_sub(self.first_prefix).map_or(item, |prefix| self.prefix_heads[prefix as usize])
    }

    /// The symbol that an item stands for. A prefix has none.
    #[inline]
    pub(crate) fn symbol(&self, item: Item) -> Option<SymbolId> {
        self.symbols.get(item.index()).copied().flatten()
    }

    #[inline]
    pub(crate) fn role(&self, item: Item) -> Role {
        self.roles.get(item.index()).copied().unwrap_or(Role::Part)
    }

    pub(crate) fn item(&self, symbol: SymbolId) -> Item {
        self.items[symbol.index()]
    }

    /// All the items that stand for a symbol.
    pub(crate) fn items(&self, symbol: SymbolId) -> impl Iterator<Item = Item> + Clone {
        [self.item(symbol)].into_iter().chain(self.variants.get(symbol.index()).iter().copied())
    }

    /// Whether a nonterminal's item counts only where the input ends with it.
    pub(crate) fn needs_end(&self, item: Item) -> bool {
        item >= self.first_at_end
    }

    #[inline]
    pub(crate) fn letter_item(&self, letter: Letter) -> Item {
        Item(self.nonterminals + letter.0)
    }

    #[inline]
    pub(crate) fn letter(&self, item: Item) -> Option<Letter> {
        (self.nonterminals..self.first_prefix).contains(&item.0).then(|| Letter(item.0 - self.nonterminals))
    }

    #[inline]
    pub(crate) fn is_nonterminal(&self, item: Item) -> bool {
        item.0 < self.nonterminals
    }

    #[inline]
    pub(crate) fn is_prefix(&self, item: Item) -> bool {
        item.0 >= self.first_prefix && item != Item::NONE
    }

    /// Whether an item, or a step's missing part, can be empty.
    #[inline]
    pub(crate) fn is_nullable(&self, item: Item) -> bool {
        self.nullable.get(item.index()).copied().unwrap_or(true)
    }

    #[inline]
    pub(super) fn edges(&self, item: Item) -> &[Edge] {
        self.edges.get(item.index())
    }

    #[inline]
    pub(super) fn skips(&self, prefix: Item) -> &[StepId] {
        self.skips.get(prefix.index())
    }

    pub(crate) fn empty_rules(&self, nonterminal: Item) -> &[StepId] {
        self.empty_rules.get(nonterminal.index())
    }
}
