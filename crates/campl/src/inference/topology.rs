//! `fork` and `plug`, which divide a process into several.
//!
//! Each channel goes to exactly one of the new processes. The channels that a `plug` makes must
//! join its phrases into a tree: a cycle could deadlock.
//!
//! CaMPL's compiler lets a `plug` drop a channel or give one to two phrases, and it misses some
//! cycles. Programs rely on that, so those faults are warnings.

mod graph;

use base::{HintKind, items::Site};
use indexmap::IndexMap;
use infer::Ty;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::{
    Action, Counted, Head, Polarity, ProblemKind,
    channels::{Channel, Context},
    checker::Checker,
};
use crate::{
    Word,
    items::body::{BlockId, Branch, Clause, Ident},
};

/// The channels of a context that were handed out so far, with the names that claimed each.
type Claims = FxHashMap<Word, SmallVec<[Site; 1]>>;

/// A channel that a `plug` makes.
struct Wire {
    ty: Ty,
    first: End,
    second: Option<End>,
}

#[derive(Clone, Copy)]
struct End {
    phrase: usize,
    name: Ident,
    polarity: Polarity,
}

type Wires = IndexMap<Word, Wire, FxBuildHasher>;

impl Checker<'_> {
    pub fn fork(&mut self, keyword: Site, name: Ident, branches: &[Branch], context: &mut Context) {
        let channel = self.take(context, name);
        let head = |polarity: Polarity| polarity.choose(Head::Par, Head::Tensor);
        let mut parts = self.protocol(name, channel, Action::Fork, head);
        let all_whole = branches.iter().all(|branch| branch.clause.is_whole);
        let counts = [2, branches.len()];
        let has_two = self.muted_unless(all_whole, |this| {
            this.check_count(keyword, Counted::Branches, counts, None)
        });
        if !has_two {
            parts = self.errors(keyword, branches.len());
        }

        let (mut claims, lost) = (Claims::default(), self.lost_channels);
        for (branch, ty) in branches.iter().zip(parts) {
            self.muted_unless(branch.clause.is_whole, |this| {
                let mut share = context.share();
                for &name in &branch.context {
                    if let Some(channel) = this.claim(context, &mut claims, name, false) {
                        share.open.insert(name.text(), channel);
                    } else if branch.has_with {
                        this.channel(&mut share, name);
                    }
                }
                this.open(&mut share, branch.channel, channel.polarity, ty);
                this.block(branch.clause.body, share);
            });
        }
        let is_partial = branches.iter().any(|branch| branch.is_context_partial);
        // A channel that nobody claimed may be the one that a branch misnamed.
        let is_sound = has_two && !is_partial && self.lost_channels == lost;
        self.leave_unclaimed(keyword, context, &claims, is_sound, false);
    }

    /// Hands out an open channel, if the name is one's.
    fn claim(
        &mut self,
        context: &Context,
        claims: &mut Claims,
        name: Ident,
        tolerates_two: bool,
    ) -> Option<Channel> {
        let mut channel = *context.open.get(&name.text())?;
        self.mention(name, channel);
        let claimants = claims.entry(name.text()).or_default();
        claimants.push(name.site);
        if claimants.len() > 1 && channel.polarity.is_some() {
            let (first, is_tolerated) = (claimants[0], tolerates_two && claimants.len() == 2);
            self.report(
                name.site,
                ProblemKind::Shared { channel: name.text(), first, is_tolerated },
            );
            if !is_tolerated {
                self.lost_channels += 1;
                channel.ty = self.error(name.site);
            }
        }
        Some(channel)
    }

    fn leave_unclaimed(
        &mut self,
        keyword: Site,
        context: &Context,
        claims: &Claims,
        is_sound: bool,
        is_tolerated: bool,
    ) {
        let unclaimed = context.open.iter().filter(|(name, _)| !claims.contains_key(name));
        if is_sound {
            self.report_unused(keyword, context, unclaimed, is_tolerated);
        } else {
            let unknown = self.error(keyword);
            unclaimed.for_each(|(_, channel)| self.give_up(keyword, channel.ty, unknown));
        }
    }

    /// A name in a phrase that is not an open channel's is one end of a new channel.
    pub fn plug(&mut self, keyword: Site, phrases: &[Clause<BlockId>], context: &Context) {
        let (errors, all_whole) = (self.errors, phrases.iter().all(|phrase| phrase.is_whole));
        let (mut claims, mut wires) = (Claims::default(), Wires::default());
        let mut shares = Vec::new();
        for (index, phrase) in phrases.iter().enumerate() {
            let mut share = context.share();
            let inputs = phrase.channels.inputs.iter().map(|&name| (name, Polarity::Input));
            let outputs = phrase.channels.outputs.iter().map(|&name| (name, Polarity::Output));
            for (name, polarity) in inputs.chain(outputs) {
                let is_new_here = !share.open.contains_key(&name.text());
                let channel = self.muted_unless(phrase.is_whole, |this| {
                    match this.claim(context, &mut claims, name, is_new_here) {
                        Some(channel) if this.has_polarity(name, channel, polarity) => {
                            Some(channel)
                        }
                        Some(_) => None,
                        None => this.connect(&mut wires, End { phrase: index, name, polarity }),
                    }
                });
                let channel = channel.filter(|_| is_new_here);
                share.is_uncertain |= channel.is_none();
                share
                    .open
                    .insert(name.text(), channel.unwrap_or_else(|| self.stand_in(name, name.site)));
            }
            shares.push(share);
        }
        if all_whole && self.errors == errors {
            self.check_tree(keyword, phrases, &wires, context);
        }
        for (phrase, share) in phrases.iter().zip(shares) {
            self.muted_unless(phrase.is_whole, |this| this.block(phrase.body, share));
        }
        self.leave_unclaimed(keyword, context, &claims, all_whole && self.errors == errors, true);
    }

    fn connect(&mut self, wires: &mut Wires, end: End) -> Option<Channel> {
        let (name, polarity) = (end.name, end.polarity);
        let wire = match wires.get_mut(&name.text()) {
            None => {
                self.result.binders.push((name.site, HintKind::Let));
                let wire = Wire { ty: self.table.var(), first: end, second: None };
                wires.entry(name.text()).or_insert(wire)
            }
            Some(wire) => {
                let mut ends = [wire.first].into_iter().chain(wire.second);
                if let Some(taken) = ends.find(|end| end.polarity == polarity) {
                    let (channel, first) = (name.text(), taken.name.site);
                    self.report(name.site, ProblemKind::SameEnd { channel, polarity, first });
                    return None;
                }
                wire.second = Some(end);
                wire
            }
        };
        let channel =
            Channel { binder: wire.first.name.site, polarity: Some(polarity), ty: wire.ty };
        self.mention(name, channel);
        Some(channel)
    }

    /// Reports the first thing that keeps the phrases from being a tree.
    fn check_tree(
        &mut self,
        keyword: Site,
        phrases: &[Clause<BlockId>],
        wires: &Wires,
        context: &Context,
    ) {
        if phrases.len() < 2 {
            return self.report(keyword, ProblemKind::LonePhrase);
        }
        if let Some((&channel, wire)) = wires.iter().find(|(_, wire)| wire.second.is_none()) {
            let End { name, polarity, .. } = wire.first;
            let kind = context.absence(channel);
            self.lost_channels += 1;
            return self
                .report(name.site, kind.unwrap_or(ProblemKind::LooseEnd { channel, polarity }));
        }
        let mut joints =
            Vec::from_iter(wires.values().filter_map(|it| Some((it.first, it.second?))));
        joints.sort_unstable_by_key(|(_, second)| second.name.site);
        let edges = joints.iter().map(|(first, second)| {
            first.polarity.choose([second.phrase, first.phrase], [first.phrase, second.phrase])
        });
        let edges: Vec<_> = edges.collect();
        let connectivity = graph::connectivity(phrases.len(), &edges);
        if let Some(closing) = connectivity.cycle {
            // The compiler is sure to find only these two kinds.
            let certain =
                graph::repeated(&edges).or_else(|| graph::directed_cycle(phrases.len(), &edges));
            let name = joints[certain.unwrap_or(closing)].1.name;
            let kind =
                ProblemKind::PlugCycle { channel: name.text(), is_tolerated: certain.is_none() };
            self.report(name.site, kind);
            if certain.is_some() {
                return;
            }
        }
        if let Some(apart) = connectivity.apart {
            self.report(phrases[apart].site, ProblemKind::Disconnected);
        }
    }
}
