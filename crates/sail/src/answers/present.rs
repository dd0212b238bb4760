//! Types and facts as a person wants to read them.
//!
//! To the checker, `x` in `let x = unsigned(b)` is an `int('v)` for a variable of its own making.
//! A person sees `range(0, 31)`. Where such a variable must be shown, it is named after its value.

use rustc_hash::FxHashMap;

use crate::{
    inference::{
        record::{Inference, Known},
        ty::{Arg, Bindings, Ty, as_range},
    },
    logic::{Bounds, Num, Origin, Prop, Relation, Var, relevant},
};

/// How many facts are worth reading at once.
const MAX_FACTS: usize = 8;

pub(super) struct Presenter<'a> {
    inference: &'a Inference,
    facts: Vec<&'a Prop>,
    names: FxHashMap<Var, Var>,
}

impl<'a> Presenter<'a> {
    pub(super) fn new(inference: &'a Inference, known: Known) -> Self {
        Presenter::with_facts(inference, inference.facts.at(known))
    }

    pub(super) fn with_facts(inference: &'a Inference, facts: Vec<&'a Prop>) -> Self {
        Presenter { inference, facts, names: FxHashMap::default() }
    }

    fn is_anonymous(&self, var: Var) -> bool {
        match var.origin {
            Origin::Local => !self.inference.declared.contains(&var),
            Origin::Global => var.name.starts_with('\''),
            Origin::Quantified | Origin::Bound => false,
        }
    }

    pub(super) fn var(&mut self, var: Var) -> Var {
        if var.origin != Origin::Local {
            return var;
        }
        if let Some(named) = self.names.get(&var) {
            return *named;
        }
        let label = self.inference.labels.get(&var).filter(|_| self.is_anonymous(var));
        let stem = label.map_or_else(|| var.name.to_string(), |it| format!("'{it}"));
        let reserved = || {
            self.inference
                .declared
                .iter()
                .filter(|it| it.origin == Origin::Local && self.is_anonymous(var))
        };
        let is_taken =
            |name: &String| self.names.values().chain(reserved()).any(|it| it.name == *name);
        let numbered = (2..).map(|number| format!("{stem}{number}"));
        let name =
            [stem.clone()].into_iter().chain(numbered).find(|it| !is_taken(it)).unwrap_or_default();
        *self.names.entry(var).or_insert(Var { name: name.into(), ..var })
    }

    fn naming(&mut self, variables: Vec<Var>) -> Bindings {
        variables.into_iter().map(|it| (it, Arg::var(self.var(it)))).collect()
    }

    pub(super) fn prop(&mut self, prop: &Prop) -> Prop {
        prop.substitute(&self.naming(prop.variables()))
    }

    /// Just as the checker has it, but for names.
    pub(super) fn exact(&mut self, ty: &Ty) -> Ty {
        ty.substitute(&self.naming(ty.variables()))
    }

    pub(super) fn arg(&mut self, arg: &Arg) -> Arg {
        let mut variables = Vec::new();
        arg.visit(&mut |var| variables.push(var));
        arg.substitute(&self.naming(variables))
    }

    /// A type that the value has, without the checker's own variables where that can be done.
    pub(super) fn simple(&mut self, ty: &Ty) -> Ty {
        let aliases =
            ty.variables().into_iter().filter_map(|it| Some((it, Arg::var(self.alias(it)?))));
        let widened = self.widen(&ty.substitute(&aliases.collect()));
        self.exact(&widened)
    }

    /// The declared variable that an anonymous one equals, as after `let 'n = x`.
    fn alias(&self, var: Var) -> Option<Var> {
        self.facts.iter().filter(|_| self.is_anonymous(var)).find_map(|fact| match fact {
            Prop::Compare(Relation::Equal, sides) if sides.1.as_var() == Some(var) => {
                sides.0.as_var().filter(|it| self.inference.declared.contains(it))
            }
            _ => None,
        })
    }

    fn widen(&self, ty: &Ty) -> Ty {
        match ty {
            Ty::Bool(_) => Ty::bool(),
            Ty::Int(num) if num.mentions(|it| self.is_anonymous(it)) => self.numbers(num),
            Ty::Bits(width) if width.mentions(|it| self.is_anonymous(it)) => {
                match self.numbers(width) {
                    Ty::Int(only) => Ty::Bits(only),
                    _ => ty.clone(),
                }
            }
            Ty::Tuple(parts) => Ty::Tuple(parts.iter().map(|it| self.widen(it)).collect()),
            Ty::Named(name, args) => {
                let widen = |arg: &Arg| {
                    if let Arg::Ty(ty) = arg { Arg::Ty(self.widen(ty)) } else { arg.clone() }
                };
                Ty::Named(*name, args.iter().map(widen).collect())
            }
            _ => ty.clone(),
        }
    }

    /// The narrowest plain type that is known to hold `num`.
    pub(super) fn numbers(&self, num: &Num) -> Ty {
        let variables = Ty::Int(num.clone()).variables();
        let facts: Vec<_> = relevant(&self.facts, &variables).into_iter().cloned().collect();
        let bounds = Bounds::new(&facts).unwrap_or_default();
        let range = bounds.of(num);
        if let Some(only) = range.as_point() {
            return Ty::Int(Num::constant(only.clone()));
        }
        if let Some(members) = bounds.outcomes(num) {
            return Ty::some_int(|it| it.among(members));
        }
        match (
            self.symbolic_range(num),
            range.low.map(Num::constant),
            range.high.map(Num::constant),
        ) {
            (Some((low, high)), ..) | (_, Some(low), Some(high)) => Ty::range(low, high),
            (_, Some(low), _) => Ty::some_int(|it| low.at_most(it)),
            (_, _, Some(high)) => Ty::some_int(|it| it.at_most(&high)),
            _ => Ty::int(),
        }
    }

    /// The range that a variable was introduced with, if an end of it is no constant.
    fn symbolic_range(&self, num: &Num) -> Option<(Num, Num)> {
        let var = num.plus(-num.offset()).as_var()?;
        let first: Vec<_> = self
            .facts
            .iter()
            .filter(|it| it.mentions(|it| it == var))
            .take(2)
            .map(|it| (*it).clone())
            .collect();
        let (low, high) = as_range(var, &first)?;
        let ends = Ty::range(low.clone(), high.clone()).variables();
        let has_name = |it: &Var| {
            !self.is_anonymous(*it)
                || self.inference.labels.contains_key(it)
                || it.origin == Origin::Global
        };
        (!ends.is_empty() && ends.iter().all(has_name))
            .then(|| (low.plus(num.offset().clone()), high.plus(num.offset().clone())))
    }

    /// The facts that bear on `variables`, those that mention them first, as one constraint.
    pub(super) fn known(&mut self, variables: &[Var]) -> Option<String> {
        let is_direct = |fact: &&Prop| fact.mentions(|it| variables.contains(&it));
        let (direct, others): (Vec<_>, Vec<_>) =
            relevant(&self.facts, variables).into_iter().partition(is_direct);
        let mut facts: Vec<&Prop> = Vec::new();
        for fact in direct.into_iter().chain(others).take(4 * MAX_FACTS) {
            facts.extend(Some(fact).filter(|it| !facts.contains(it)));
        }
        let more = if facts.len() > MAX_FACTS { " and more" } else { "" };
        let shown = Prop::all(facts.into_iter().take(MAX_FACTS).map(|it| self.prop(it)));
        (shown != Prop::TRUE).then(|| format!("`{shown}`{more}"))
    }
}
