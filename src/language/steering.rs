//! Random short sentences that lead an LR parser into a conflict. Every ambiguous sentence does.
//!
//! A sentence grows outwards from one of the conflict's items: back through the states to where its
//! rule starts, and then up through the rules that can hold that one, until the start is reached.

use rustc_hash::FxHashMap;

use super::drawing::Dice;
use crate::limits::{Limit, Meter};
use crate::lr::{Action, Automaton, END, Rules};
use crate::tokens::Letter;
use crate::util::{BitRows, Digraph, Groups, Hyperedge, Lightest, bytes, lightest};

/// A sentence that would be longer is given up.
const LONGEST: u64 = 600;

/// A goto, and an item of one of its rules that waits for another goto.
type Parent = (u32, u32);

/// What is still to be made into tokens.
#[derive(Clone, Copy)]
struct Want {
    symbol: u32,
    /// The terminal that its word must start with.
    first: Option<u32>,
}

/// The facts that all sentences are made from.
pub(super) struct Steering<'a> {
    automaton: &'a Automaton,
    /// By terminal: its letters, if an input can have it.
    spellings: Vec<Option<Vec<Letter>>>,
    first: BitRows,
    /// By symbol: its shortest word. By item: the shortest word of what is after its dot.
    shortest: Vec<Option<Lightest>>,
    rests: Vec<u64>,
    /// By nonterminal: the rules that give a shortest word.
    tight: Groups<u32>,
    predecessors: Digraph,
    /// By goto: its parents, and the one on the shortest way up, which the start's goto lacks.
    parents: Groups<Parent>,
    contexts: Vec<Option<Option<Parent>>>,
    /// By terminal and symbol: the item that its shortest word with that first terminal starts in.
    openers: FxHashMap<u32, Vec<Option<Lightest>>>,
    dice: Dice,
    /// For the sentence at hand: the chance of a longer choice, and the choices that are left.
    whim: f64,
    whims: usize,
    held: usize,
    meter: Meter,
}

impl<'a> Steering<'a> {
    pub(super) fn new(
        automaton: &'a Automaton,
        spellings: Vec<Option<Vec<Letter>>>,
        mut meter: Meter,
    ) -> Result<Self, Limit> {
        let Automaton { rules, states, .. } = automaton;
        let edges = rules.all().len();
        let shortest = lightest(rules.symbols(), edges + spellings.len(), |edge| {
            let (head, weight, body) = match edge.checked_sub(edges) {
                Some(terminal) => (terminal, spellings[terminal].as_ref()?.len() as u64, &[][..]),
                None => (rules.head(edge as u32) as usize, 0, rules.body(edge as u32)),
            };
            Some(Hyperedge { head, weight, tails: body.iter().map(|&it| it as usize) })
        });
        let least = |symbol: u32| shortest[symbol as usize].map_or(u64::MAX, |it| it.weight);
        let mut rests = vec![0u64; rules.items()];
        for item in (0..rules.items()).rev() {
            rests[item] =
                rules.next(item as u32).map_or(0, |next| least(next).saturating_add(rests[item + 1]));
        }
        let whole = |rule: u32| rests[rules.item(rule, 0) as usize];
        let tight = rules.all().filter(|&rule| whole(rule) == least(rules.head(rule)));
        let tight = Groups::new(rules.symbols(), tight.map(|rule| (rules.head(rule) as usize, rule)));
        let mut uses = Vec::new();
        for (number, goto) in states.gotos.iter().enumerate() {
            for &rule in rules.of_head(goto.symbol).iter().filter(|&&rule| whole(rule) <= LONGEST) {
                states.walk(rules, (goto.from, rule), |place, _, inner| {
                    uses.extend(inner.map(|inner| (inner, (number as u32, rules.item(rule, place)))));
                });
                meter.tick(1 + rules.body(rule).len(), || 4 * bytes(&uses))?;
            }
        }
        let contexts = lightest(states.gotos.len(), uses.len() + 1, |edge| match uses.get(edge) {
            None => {
                Some(Hyperedge { head: states.goto(0, rules.body(0)[0]), weight: 0, tails: None.into_iter() })
            }
            Some(&(head, (parent, item))) => {
                let weight = whole(rules.dotted(item).0) - least(rules.next(item)?);
                Some(Hyperedge { head, weight, tails: Some(parent as usize).into_iter() })
            }
        });
        let held = 2 * bytes(&uses) + BitRows::bytes_for(rules.symbols(), spellings.len());
        meter.hold(held)?;
        Ok(Self {
            automaton,
            first: rules.first(spellings.len(), |terminal| terminal),
            predecessors: Digraph::new(states.len(), states.moves().map(|(from, to)| (to as usize, from))),
            parents: Groups::new(states.gotos.len(), uses.iter().copied()),
            contexts: contexts.iter().map(|it| it.map(|it| uses.get(it.edge).map(|it| it.1))).collect(),
            openers: FxHashMap::default(),
            dice: Dice::new(0),
            whim: 0.0,
            whims: 0,
            spellings,
            shortest,
            rests,
            tight,
            held,
            meter,
        })
    }

    fn rules(&self) -> &'a Rules {
        &self.automaton.rules
    }

    /// Whether to take a choice that need not be the shortest.
    fn strays(&mut self, chance: f64) -> bool {
        let strays = self.whims > 0 && self.dice.fraction() < chance;
        self.whims -= usize::from(strays);
        strays
    }

    fn any<T: Copy>(&mut self, things: &[T]) -> Option<T> {
        things.get(self.dice.below(things.len())).copied()
    }

    /// The items from this one on, as far as their symbols can start with a terminal after nullable ones.
    fn opening(&self, item: u32, terminal: u32) -> impl Iterator<Item = u32> {
        let rules = self.rules();
        let items = std::iter::successors(Some(item), |&it| {
            rules.nullable[rules.next(it)? as usize].then_some(it + 1)
        });
        items.filter(move |&it| {
            rules.next(it).is_some_and(|next| self.first.contains(next as usize, terminal))
        })
    }

    /// The item at which a nonterminal's word starts with a terminal.
    fn opener(&mut self, symbol: u32, terminal: u32) -> Option<u32> {
        let rules = self.rules();
        if self.strays(self.whim) {
            let items =
                rules.of_head(symbol).iter().flat_map(|&rule| self.opening(rules.item(rule, 0), terminal));
            return self.any(&items.collect::<Vec<_>>());
        }
        if !self.openers.contains_key(&terminal) {
            let items: Vec<u32> =
                rules.all().flat_map(|rule| self.opening(rules.item(rule, 0), terminal)).collect();
            let found = lightest(rules.symbols(), items.len(), |edge| {
                let (item, next) = (items[edge], rules.next(items[edge]).filter(|&it| it != terminal));
                let (head, weight) =
                    (rules.head(rules.dotted(item).0) as usize, self.rests[item as usize + 1]);
                Some(Hyperedge { head, weight, tails: next.map(|it| it as usize).into_iter() })
            });
            let found: Vec<_> = found
                .into_iter()
                .map(|it| it.map(|it| Lightest { edge: items[it.edge] as usize, ..it }))
                .collect();
            self.held += bytes(&found);
            self.openers.insert(terminal, found);
        }
        self.openers[&terminal][symbol as usize].map(|it| it.edge as u32)
    }

    /// What stands after an item's dot.
    fn after(&self, item: u32, first: Option<u32>) -> impl DoubleEndedIterator<Item = Want> + use<'a> {
        let (rule, dot) = self.rules().dotted(item);
        let rest = self.rules().body(rule)[dot..].iter().enumerate();
        rest.map(move |(place, &symbol)| Want { symbol, first: first.filter(|_| place == 0) })
    }

    /// A way up from a goto on which `terminal` can come next, with the item at which it does.
    fn parent_before(&mut self, goto: usize, terminal: u32) -> Option<(Parent, Option<u32>)> {
        let mut ways = Vec::new();
        for &(parent, item) in self.parents.get(goto) {
            let (rule, dot) = self.rules().dotted(item);
            let passes = dot + 1 >= self.rules().nullable_from(rule)
                && self.automaton.follows.contains(parent as usize, terminal);
            ways.extend(
                self.opening(item + 1, terminal)
                    .map(Some)
                    .chain(passes.then_some(None))
                    .map(|it| ((parent, item), it)),
            );
        }
        self.any(&ways)
    }

    /// A row of symbols whose words take the parser to a state, and then have it act so before a terminal.
    fn form(&mut self, (mut state, terminal): (u32, u32), action: Action) -> Option<Vec<Want>> {
        let (Automaton { rules, states, follows, .. }, plain) =
            (self.automaton, |&symbol: &u32| Want { symbol, first: None });
        let item = match action {
            Action::Reduce(rule) => rules.item(rule, rules.body(rule).len()),
            Action::Shift => self.any(&states.waiting(rules, state, terminal))?,
        };
        let (rule, dot) = Some(rules.dotted(item)).filter(|it| it.0 != 0)?;
        // What stands before the conflict is gathered from right to left.
        let mut before: Vec<Want> = rules.body(rule)[..dot].iter().rev().map(plain).collect();
        let (mut after, mut awaited): (Vec<Want>, _) =
            (self.after(item, None).collect(), (action != Action::Shift).then_some(terminal));
        for _ in 0..dot {
            state = *self
                .predecessors
                .get(state as usize)
                .get(self.dice.below(self.predecessors.get(state as usize).len()))?;
        }
        let mut goto = Some(states.goto(state, rules.head(rule)))
            .filter(|&it| awaited.is_none() || follows.contains(it, terminal))?;
        for _ in 0..rules.symbols() as u64 + LONGEST {
            let shortest =
                self.contexts[goto].filter(|_| before.len() + after.len() < 4 * LONGEST as usize)?;
            let ((parent, item), opening) = match awaited {
                Some(terminal) if terminal != END || shortest.is_some() => {
                    self.parent_before(goto, terminal)?
                }
                None if !self.parents.get(goto).is_empty() && self.strays(self.whim.max(0.1)) => {
                    (self.parents.get(goto)[self.dice.below(self.parents.get(goto).len())], None)
                }
                _ if shortest.is_some() => (shortest?, None),
                _ => return Some(before.into_iter().rev().chain(after).collect()),
            };
            let (rule, dot) = rules.dotted(item);
            before.extend(rules.body(rule)[..dot].iter().rev().map(plain));
            if awaited.is_none() || opening.is_some() {
                after.extend(self.after(opening.unwrap_or(item + 1), awaited.take()));
            }
            goto = parent as usize;
        }
        None
    }

    fn words(&mut self, mut pending: Vec<Want>) -> Option<Vec<Letter>> {
        let (rules, mut letters, mut steps) = (self.rules(), Vec::new(), 0);
        pending.reverse();
        while let Some(Want { symbol, first }) = pending.pop() {
            let shortest = self.shortest[symbol as usize]
                .filter(|it| it.weight.saturating_add(letters.len() as u64) <= LONGEST)?;
            steps += 1;
            let item = match first {
                _ if rules.is_terminal(symbol) => {
                    letters.extend(self.spellings[symbol as usize].as_ref()?);
                    continue;
                }
                Some(terminal) => self.opener(symbol, terminal)?,
                None if self.strays(self.whim) => rules.item(self.any(rules.of_head(symbol))?, 0),
                None if shortest.weight == 0 => continue,
                // Rules of the same length can go round in a circle, which the first one found does not.
                None if steps > 50 * LONGEST => rules.item(shortest.edge as u32, 0),
                None => rules.item(
                    self.tight.get(symbol as usize)[self.dice.below(self.tight.get(symbol as usize).len())],
                    0,
                ),
            };
            pending.extend(self.after(item, first).rev());
        }
        Some(letters)
    }

    /// One try at a sentence through a state and a terminal.
    pub(super) fn sentence(&mut self, clash: (u32, u32)) -> Result<Option<Vec<Letter>>, Limit> {
        self.whim = [0.02, 0.06, 0.15, 0.3, 0.6][self.dice.below(5)];
        let whims = [0, 1, 2, 3, 5, 8, 14, 24];
        self.whims = whims[self.dice.below(whims.len())];
        let action = self.any(&self.automaton.actions(clash.0, clash.1).collect::<Vec<_>>());
        let form = action.and_then(|action| self.form(clash, action));
        self.whims = whims[self.dice.below(whims.len())];
        let letters = form.and_then(|form| self.words(form));
        self.meter.tick(200, || self.held).map(|()| letters)
    }
}
