//! The channels that a process holds. Each must be used up exactly once.

use base::{HintKind, items::Site};
use indexmap::IndexMap;
use infer::{Reason, Ty, Tys};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{
    Action, ChannelUse, Head, Polarity, ProblemKind, Rule, Step, Target, checker::Checker,
};
use crate::{Word, items::body::Ident};

#[derive(Clone, Copy)]
pub(super) struct Channel {
    /// The name that opened it.
    pub binder: Site,
    /// `None` for a channel that is not in scope, which was reported.
    pub polarity: Option<Polarity>,
    /// What remains of its protocol.
    pub ty: Ty,
}

#[derive(Clone, Default)]
pub(super) struct Context<'a> {
    pub open: IndexMap<Word, Channel, FxBuildHasher>,
    /// Where each channel that is gone was used up.
    spent: FxHashMap<Word, Site>,
    /// The context that a `fork` or a `plug` divided to make this one.
    divided: Option<&'a Context<'a>>,
    /// After some errors there is no telling which channels should still be open.
    pub is_uncertain: bool,
}

impl Context<'_> {
    /// An empty context for one branch or phrase.
    pub fn share(&self) -> Context<'_> {
        Context { divided: Some(self), is_uncertain: self.is_uncertain, ..Context::default() }
    }

    pub fn spend(&mut self, name: Ident) {
        self.open.swap_remove(&name.text());
        self.spent.insert(name.text(), name.site);
    }

    /// Why a name that was once a channel's is not open here.
    pub fn absence(&self, channel: Word) -> Option<ProblemKind> {
        std::iter::successors(Some(self), |context| context.divided).find_map(|context| {
            match context.open.contains_key(&channel) {
                true => Some(ProblemKind::Elsewhere(channel)),
                false => context.spent.get(&channel).map(|&by| ProblemKind::Spent { channel, by }),
            }
        })
    }
}

impl Checker<'_> {
    pub fn open(&mut self, context: &mut Context, name: Ident, polarity: Option<Polarity>, ty: Ty) {
        let channel = Channel { binder: name.site, polarity, ty };
        self.mention(name, channel);
        self.result.binders.push((name.site, HintKind::Pattern));
        if let Some(hidden) = context.open.insert(name.text(), channel) {
            if hidden.polarity.is_some() {
                let kind = ProblemKind::Duplicate { name: name.text(), first: hidden.binder };
                self.report(name.site, kind);
            }
            let unknown = self.error(name.site);
            self.lose_track(context, name.site, unknown);
        }
    }

    /// Records what is known of a channel where it is named.
    pub fn mention(&mut self, name: Ident, channel: Channel) {
        self.resolved(name, Target::Local(channel.binder));
        self.record(name.site, channel.ty);
        let at_use = ChannelUse { polarity: channel.polarity, rest: None };
        self.result.channels.insert(name.site, at_use);
    }

    /// The open channel of that name, or else a stand-in for it.
    pub fn channel(&mut self, context: &mut Context, name: Ident) -> Channel {
        if let Some(&channel) = context.open.get(&name.text()) {
            self.mention(name, channel);
            return channel;
        }
        self.report_absent(context, name);
        // The command may have been meant for any other channel.
        let stand_in = self.stand_in(name, name.site);
        self.lose_track(context, name.site, stand_in.ty);
        context.open.insert(name.text(), stand_in);
        stand_in
    }

    /// A channel of which nothing is known, because of the problem at `cause`.
    pub fn stand_in(&mut self, name: Ident, cause: Site) -> Channel {
        Channel { binder: name.site, polarity: None, ty: self.error(cause) }
    }

    pub fn report_absent(&mut self, context: &Context, name: Ident) {
        self.complete_channel(name, context);
        let kind = context.absence(name.text()).unwrap_or_else(|| {
            let nearest_local = self.suggest(name, context.open.keys().copied());
            ProblemKind::Unbound { name: name.name, nearest_local }
        });
        self.lost_channels += 1;
        self.report(name.site, kind);
    }

    /// Gives up on where each open channel is in its protocol.
    pub fn lose_track(&mut self, context: &mut Context, at: Site, unknown: Ty) {
        for channel in context.open.values_mut() {
            self.give_up(at, channel.ty, unknown);
            channel.ty = unknown;
        }
        context.is_uncertain = true;
    }

    /// Uses a channel up.
    pub fn take(&mut self, context: &mut Context, name: Ident) -> Channel {
        let channel = self.channel(context, name);
        if channel.polarity.is_some() {
            context.spend(name);
        }
        channel
    }

    /// The parts of a channel's protocol, which `action` needs to be of the form that `head` gives
    /// for its polarity.
    pub fn protocol(
        &mut self,
        name: Ident,
        channel: Channel,
        action: Action,
        head: impl FnOnce(Polarity) -> Head,
    ) -> Tys {
        let count = if matches!(action, Action::Close | Action::Halt) { 0 } else { 2 };
        if self.table.is_error(channel.ty) {
            return Tys::from_elem(channel.ty, count);
        }
        let Some(polarity) = channel.polarity else { return self.errors(name.site, count) };
        let head = head(polarity);
        if let Some(parts) = self.arguments_if(channel.ty, head, count) {
            return parts;
        }
        let parts = self.vars(count);
        let needed = self.table.app(head, &parts);
        let rule = Rule::Command(action, polarity, name.site);
        match self.unify(needed, channel.ty, Reason { at: name.site, rule }) {
            true => parts,
            false => self.errors(name.site, count),
        }
    }

    /// Moves a channel on to the rest of its protocol, after what is at `site`.
    pub fn advance(&mut self, context: &mut Context, site: Site, name: Ident, rest: Ty) {
        if let Some(channel) = context.open.get_mut(&name.text()) {
            channel.ty = rest;
        }
        self.result.steps.push(Step { site, rest });
    }

    /// Reports the channels that are still open when a process ends.
    pub fn leave_none(&mut self, site: Site, context: &Context) {
        self.report_unused(site, context, context.open.iter(), false);
    }

    pub fn report_unused<'c>(
        &mut self,
        site: Site,
        context: &Context,
        open: impl Iterator<Item = (&'c Word, &'c Channel)>,
        is_tolerated: bool,
    ) {
        let mut unused: Vec<_> = open.map(|(&name, channel)| (name, channel.binder)).collect();
        if !unused.is_empty() && !context.is_uncertain {
            unused.sort_unstable_by_key(|(_, binder)| *binder);
            self.report(site, ProblemKind::Unused { channels: unused, is_tolerated });
        }
    }
}
