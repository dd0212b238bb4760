//! Commands.

use super::{Entry, Lower, after, entries, free_channels::FreeChannels};
use crate::{
    items::body::*,
    syntax::{Node, SyntaxKind as K},
};

impl Lower {
    pub(super) fn process_clauses(&mut self, node: Node) -> Box<[Clause<BlockId>]> {
        entries(node).map(|entry| self.clause(entry, Self::block)).collect()
    }

    /// Lowers a `Commands` node.
    pub(super) fn block(&mut self, node: Option<Node>, parent: Node) -> BlockId {
        let mut commands = Vec::new();
        if let Some(node) = node {
            for child in node.child(K::Block).unwrap_or(node).children() {
                self.push_commands(Entry::new(child), &mut commands);
            }
        }
        if commands.is_empty() {
            let site = self.gap(parent);
            let kind = CommandKind::Missing;
            commands.push(Command { site, keyword: site, kind, is_whole: false });
        }
        self.body.blocks.alloc(Block(commands.into()))
    }

    fn push_commands(&mut self, entry: Entry, commands: &mut Vec<Command>) {
        let command = self.command(entry, None);
        let subject = match command.kind {
            CommandKind::On(channel) => Some(channel.name),
            _ => None,
        };
        commands.push(command);
        if subject.is_some() {
            commands.extend(entries(entry.node).map(|entry| self.command(entry, subject)));
        }
    }

    /// `subject` is the channel of the enclosing `on ... do`.
    fn command(&mut self, Entry { node, is_whole }: Entry, subject: Option<Name>) -> Command {
        let keyword = self.first_token(node);
        let channel = |lower: &mut Self| match subject {
            Some(name) => Ident { name, site: keyword },
            None => lower.channel(node, 0),
        };
        let kind = match node.kind() {
            K::On => CommandKind::On(channel(self)),
            K::Get => {
                CommandKind::Get(channel(self), self.optional_pattern(node.children().next(), node))
            }
            K::Put => CommandKind::Put(channel(self), self.first_expr(node)),
            K::Hput => CommandKind::Hput { channel: channel(self), handle: self.handle(node) },
            K::Hcase => CommandKind::Hcase(channel(self), self.named_arms(node, Self::handle)),
            K::Close => CommandKind::Close(channel(self)),
            K::Halt => CommandKind::Halt(channel(self)),
            K::Split => {
                let parts = node.child(K::Outputs).unwrap_or(node);
                CommandKind::Split(channel(self), [0, 1].map(|index| self.channel(parts, index)))
            }
            K::Fork => {
                CommandKind::Fork(channel(self), entries(node).map(|it| self.branch(it)).collect())
            }
            K::Link => CommandKind::Link {
                left: self.channel(node, 0),
                right: self.channel(node, 1),
                is_negated: node.leaf(K::NegKw).is_some(),
            },
            K::Race => CommandKind::Race(self.named_arms(node, |lower, arm| lower.channel(arm, 0))),
            K::Plug => CommandKind::Plug(entries(node).map(|it| self.plug_phrase(it)).collect()),
            K::Run => CommandKind::Run {
                callee: match node.child(K::Use) {
                    Some(stored) => Callee::Stored(self.first_expr(stored)),
                    None => Callee::Named(self.qualified_reference(Namespace::Process, node)),
                },
                values: self.arguments(node),
                channels: self.channels(node),
            },
            K::Case => CommandKind::Case(self.first_expr(node), self.process_clauses(node)),
            K::If => CommandKind::If(
                self.first_expr(node),
                [K::ThenKw, K::ElseKw].map(|token| self.block(after(node, token), node)),
            ),
            K::Switch => CommandKind::Switch(self.guards(node, Self::block)),
            _ => CommandKind::Missing,
        };
        Command { site: self.site(node), keyword, kind, is_whole }
    }

    fn channel(&mut self, node: Node, index: usize) -> Ident {
        let leaf = node.leaves().filter(|leaf| leaf.kind() == K::Lower).nth(index);
        self.ident(Namespace::Channel, leaf, node)
    }

    fn handle(&mut self, node: Node) -> Ident {
        self.reference(Namespace::Handle, node.leaf(K::Upper), node)
    }

    fn named_arms(
        &mut self,
        node: Node,
        name: fn(&mut Self, Node) -> Ident,
    ) -> Box<[NamedClause<BlockId>]> {
        entries(node).map(|arm| (name(self, arm.node), self.clause(arm, Self::block))).collect()
    }

    fn branch(&mut self, entry: Entry) -> Branch {
        let channel = self.channel(entry.node, 0);
        let mut clause = self.clause(entry, Self::block);
        let has_with = entry.node.leaf(K::WithKw).is_some();
        let (context, is_partial) = if has_with {
            (std::mem::take(&mut clause.channels.inputs), false)
        } else {
            let mut free = FreeChannels::of(&self.body, clause.body);
            free.bind(channel);
            let is_partial = free.is_partial;
            (free.into_idents(), is_partial)
        };
        let is_context_partial = is_partial || !entry.is_whole;
        Branch { channel, context, has_with, is_context_partial, clause }
    }

    fn plug_phrase(&mut self, entry: Entry) -> Clause<BlockId> {
        if entry.node.kind() != K::Run {
            return self.clause(entry, Self::block);
        }
        let call = self.command(entry, None);
        let channels = match &call.kind {
            CommandKind::Run { channels, .. } => channels.clone(),
            _ => Channels::default(),
        };
        Clause {
            site: call.site,
            patterns: Box::new([]),
            channels,
            body: self.body.blocks.alloc(Block(Box::new([call]))),
            has_arrow: false,
            is_whole: entry.is_whole,
        }
    }
}
