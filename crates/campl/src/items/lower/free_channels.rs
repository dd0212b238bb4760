//! The channels that a block names without making them. A `fork` deals out its channels by these.

use rustc_hash::FxHashMap;

use crate::{
    Word,
    items::body::{BlockId, Body, Clause, CommandKind, Ident},
};

#[derive(Default)]
pub(super) struct FreeChannels {
    /// With the first use of each.
    idents: FxHashMap<Word, Ident>,
    /// Whether a syntax error may hide more.
    pub is_partial: bool,
}

impl FreeChannels {
    pub fn of(body: &Body, block: BlockId) -> Self {
        let mut free = FreeChannels::default();
        for command in body.blocks[block].0.iter().rev() {
            free.is_partial |= !command.is_whole;
            free.command(body, &command.kind);
        }
        free
    }

    fn command(&mut self, body: &Body, command: &CommandKind) {
        use CommandKind::*;
        match command {
            Missing => {}
            On(channel) | Get(channel, _) | Put(channel, _) | Hput { channel, .. } => {
                self.add([*channel]);
            }
            Close(channel) | Halt(channel) => self.add([*channel]),
            Hcase(channel, arms) => {
                arms.iter().for_each(|(_, arm)| self.clause(body, arm));
                self.add([*channel]);
            }
            Split(channel, parts) => {
                parts.iter().for_each(|part| self.bind(*part));
                self.add([*channel]);
            }
            Fork(channel, branches) => {
                self.is_partial |= branches.len() != 2;
                for branch in branches {
                    self.is_partial |= branch.is_context_partial;
                    self.add(branch.context.iter().copied());
                }
                self.add([*channel]);
            }
            Link { left, right, .. } => self.add([*left, *right]),
            Race(arms) => {
                for (channel, arm) in arms {
                    self.clause(body, arm);
                    self.add([*channel]);
                }
            }
            Plug(phrases) => {
                for phrase in phrases {
                    self.is_partial |= !phrase.is_whole;
                    self.add(phrase.channels.iter());
                }
            }
            Run { channels, .. } => self.add(channels.iter()),
            Case(_, arms) => arms.iter().for_each(|arm| self.clause(body, arm)),
            If(_, branches) => branches.iter().for_each(|branch| self.block(body, *branch)),
            Switch(guards) => guards.iter().for_each(|(_, arm)| self.clause(body, arm)),
        }
    }

    fn clause(&mut self, body: &Body, clause: &Clause<BlockId>) {
        self.is_partial |= !clause.is_whole;
        self.block(body, clause.body);
    }

    fn block(&mut self, body: &Body, block: BlockId) {
        let inner = FreeChannels::of(body, block);
        self.is_partial |= inner.is_partial;
        self.add(inner.idents.into_values());
    }

    fn add(&mut self, channels: impl IntoIterator<Item = Ident>) {
        for channel in channels {
            let first = self.idents.entry(channel.text()).or_insert(channel);
            first.site = first.site.min(channel.site);
        }
    }

    pub fn bind(&mut self, channel: Ident) {
        self.idents.remove(&channel.text());
    }

    pub fn into_idents(self) -> Box<[Ident]> {
        let mut idents: Box<[_]> = self.idents.into_values().collect();
        idents.sort_unstable_by_key(|ident| ident.site);
        idents
    }
}
