//! LALR(1) by its definition: the canonical LR(1) states, merged by their cores. Precedence is as in
//! Bison's manual. Capital letters are nonterminals, and `$` is the end of the input.

use std::collections::{BTreeMap, BTreeSet};

use super::oracle::Rules;

/// A rule, a dot and a lookahead. The rule after the last is `^ → S`.
type State = BTreeSet<(usize, usize, char)>;
type Core = BTreeSet<(usize, usize)>;

/// Each level with its directive, the weakest first, and the `%prec` of some rules.
#[derive(Clone, Debug, Default)]
pub struct Declarations {
    pub levels: Vec<(&'static str, char)>,
    pub marks: BTreeMap<usize, char>,
}

pub struct Lalr {
    rules: Vec<(char, Vec<char>)>,
    start: Core,
    moves: BTreeMap<(Core, char), Core>,
    reductions: BTreeMap<(Core, char), BTreeSet<usize>>,
}

/// The terminals that a row can start with, and `ε` if it can be empty.
pub fn first(rules: &Rules, row: &str) -> BTreeSet<char> {
    fn of(row: &str, known: &BTreeSet<(char, char)>) -> BTreeSet<char> {
        let Some(symbol) = row.chars().next() else { return ['ε'].into() };
        let mut set: BTreeSet<char> = known.iter().filter(|it| it.0 == symbol).map(|it| it.1).collect();
        set.extend((!symbol.is_uppercase()).then_some(symbol));
        if set.remove(&'ε') {
            set.extend(of(&row[1..], known));
        }
        set
    }
    let mut known = BTreeSet::new();
    loop {
        let all: BTreeSet<_> = rules
            .0
            .iter()
            .flat_map(|(head, body)| of(body, &known).into_iter().map(|it| (*head, it)))
            .collect();
        if all == known {
            return of(row, &known);
        }
        known = all;
    }
}

/// The rules that the start leads to through those that are `allowed`, by their numbers.
pub fn reached(rules: &Rules, allowed: impl Fn(&str) -> bool) -> Vec<usize> {
    let (mut symbols, mut numbers) = (String::from("S"), BTreeSet::new());
    for _ in &rules.0 {
        for (number, (head, body)) in rules.0.iter().enumerate() {
            if symbols.contains(*head) && allowed(body) && numbers.insert(number) {
                symbols += body;
            }
        }
    }
    numbers.into_iter().collect()
}

fn useful(rules: &Rules) -> Vec<usize> {
    let derives = |body: &str, heads: &str| body.chars().all(|it| !it.is_uppercase() || heads.contains(it));
    let heads = rules.0.iter().fold(String::new(), |heads, _| {
        rules.0.iter().filter(|it| derives(&it.1, &heads)).map(|it| it.0).collect()
    });
    reached(rules, |body| derives(body, &heads))
}

impl Lalr {
    pub fn new(given: &Rules, declarations: &Declarations) -> Self {
        let (useful, top) = (useful(given), given.0.len());
        let pruned = Rules(useful.iter().map(|&rule| given.0[rule].clone()).collect());
        let rules: Vec<(char, Vec<char>)> =
            given.0.iter().map(|it| (it.0, it.1.chars().collect())).chain([('^', vec!['S'])]).collect();
        let mut firsts = BTreeMap::new();
        let mut close = |mut state: State| {
            let mut pending: Vec<_> = state.iter().copied().collect();
            while let Some((rule, dot, after)) = pending.pop() {
                let Some((next, rest)) = rules[rule].1[dot..].split_first() else { continue };
                let row: String = rest.iter().chain([&after]).collect();
                let afters = firsts.entry(row).or_insert_with_key(|row| first(&pruned, row));
                let items = useful
                    .iter()
                    .filter(|&&it| rules[it].0 == *next)
                    .flat_map(|&it| afters.iter().map(move |&after| (it, 0, after)));
                pending.extend(items.filter(|&item| state.insert(item)));
            }
            state
        };
        let core = |state: &State| state.iter().map(|it| (it.0, it.1)).collect::<Core>();
        let mut states = vec![close([(top, 0, '$')].into())];
        let (start, mut moves, mut reductions, mut done) =
            (core(&states[0]), BTreeMap::new(), BTreeMap::<_, BTreeSet<_>>::new(), 0);
        while let Some(state) = states.get(done).cloned() {
            done += 1;
            let mut kernels = BTreeMap::<char, State>::new();
            for &(rule, dot, after) in &state {
                match rules[rule].1.get(dot) {
                    Some(&next) => kernels.entry(next).or_default().insert((rule, dot + 1, after)),
                    None => reductions.entry((core(&state), after)).or_default().insert(rule),
                };
            }
            for (symbol, kernel) in kernels {
                let next = close(kernel);
                moves.insert((core(&state), symbol), core(&next));
                states.extend((!states.contains(&next)).then_some(next));
            }
        }
        let mut lalr = Self { rules, start, moves, reductions };
        lalr.settle(declarations);
        lalr
    }

    fn settle(&mut self, Declarations { levels, marks }: &Declarations) {
        let level = |symbol: Option<&char>| levels.iter().position(|it| Some(&it.1) == symbol);
        for (entry, rules) in &mut self.reductions {
            for rule in rules.clone() {
                let own =
                    level(marks.get(&rule).or(self.rules[rule].1.iter().rfind(|it| !it.is_uppercase())));
                let (Some(own), Some(other), true) =
                    (own, level(Some(&entry.1)), self.moves.contains_key(entry))
                else {
                    continue;
                };
                if own > other || (own == other && ["%left", "%nonassoc"].contains(&levels[own].0)) {
                    self.moves.remove(entry);
                }
                if own < other || (own == other && levels[own].0 == "%right") {
                    rules.remove(&rule);
                } else if own == other && levels[own].0 == "%nonassoc" {
                    rules.clear();
                }
            }
        }
    }

    /// The entries with several actions. It takes no account of states that precedence cuts off.
    pub fn conflicts(&self) -> usize {
        self.reductions
            .iter()
            .filter(|(entry, rules)| rules.len() + usize::from(self.moves.contains_key(entry)) > 1)
            .count()
    }

    /// Whether the tables can build the tree that applies these rules in preorder.
    pub fn allows(&self, preorder: &[usize], input: &str) -> bool {
        self.build(self.start.clone(), &mut preorder.iter(), &mut input.chars().peekable()).is_some()
    }

    fn build(
        &self,
        mut state: Core,
        preorder: &mut std::slice::Iter<'_, usize>,
        input: &mut std::iter::Peekable<std::str::Chars<'_>>,
    ) -> Option<()> {
        let rule = *preorder.next()?;
        for &symbol in &self.rules[rule].1 {
            if symbol.is_uppercase() {
                self.build(state.clone(), preorder, input)?
            } else {
                _ = input.next()
            }
            state = self.moves.get(&(state, symbol))?.clone();
        }
        self.reductions.get(&(state, input.peek().copied().unwrap_or('$')))?.contains(&rule).then_some(())
    }
}
