//! Groups a page's fenced blocks into tests.

use std::{collections::BTreeMap, mem};

use base::Language;
use pulldown_cmark::{CodeBlockKind, Event, HeadingLevel, Parser, Tag, TagEnd};

use super::{Failure, markers::Source};
use crate::Project;

#[derive(Default)]
pub(super) struct Page {
    pub tests: Vec<Test>,
    /// What is wrong with the page itself.
    pub failures: Vec<Failure>,
}

pub(super) struct Test {
    pub line: usize,
    pub heading: String,
    pub blocks: Vec<Block>,
    /// The files that its rename or its action changes.
    pub after: BTreeMap<String, String>,
    /// Whether a quotation says that it needs more than the usual compiler.
    pub has_caveat: bool,
    settings: Project,
}

pub(super) struct Block {
    pub path: String,
    pub source: Source,
    /// The line and the text of its `types` block.
    pub types: Option<(usize, String)>,
    pub symbols: Option<(usize, String)>,
    pub calm: Option<(usize, String)>,
    after: BTreeMap<String, String>,
    is_named: bool,
}

impl Test {
    pub fn project(&self) -> Project {
        let files = self.blocks.iter().map(|it| (it.path.clone(), it.source.text.clone()));
        let mut project = self.settings.clone();
        project.files.extend(files);
        project
    }
}

impl Page {
    /// Puts `files` on the disk of every test.
    pub fn with_files(mut self, files: &BTreeMap<String, String>) -> Page {
        self.tests.iter_mut().for_each(|test| test.settings.files = files.clone());
        self
    }
}

/// What stands under one heading.
#[derive(Default)]
struct Section {
    heading: String,
    blocks: Vec<Block>,
    settings: Project,
    has_caveat: bool,
}

pub(super) fn parse(language: &dyn Language, text: &str) -> Page {
    let (mut page, mut section) = (Page::default(), Section::default());
    let (mut is_introduction, mut page_has_caveat) = (false, false);
    let mut events = Parser::new(text).into_offset_iter();
    while let Some((event, range)) = events.next() {
        let mut text_until = |end: TagEnd| -> String {
            let inside = events.by_ref().map(|(it, _)| it).take_while(|it| *it != Event::End(end));
            let texts = inside.filter_map(|event| match event {
                Event::Text(text) | Event::Code(text) => Some(text.into_string()),
                _ => None,
            });
            texts.collect()
        };
        match event {
            Event::Start(Tag::Heading { level, .. }) => {
                mem::take(&mut section).finish(&mut page.tests);
                section.heading = text_until(TagEnd::Heading(level));
                section.has_caveat = page_has_caveat;
                is_introduction = level == HeadingLevel::H1;
            }
            Event::Start(Tag::BlockQuote(_)) => {
                section.has_caveat = true;
                page_has_caveat |= is_introduction;
            }
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => {
                let line = text[..range.start].matches('\n').count() + 1;
                let body = text_until(TagEnd::CodeBlock);
                page.failures.extend(section.add(language, &info, line, &body).err());
            }
            _ => {}
        }
    }
    section.finish(&mut page.tests);
    page
}

impl Section {
    fn add(
        &mut self,
        language: &dyn Language,
        info: &str,
        line: usize,
        body: &str,
    ) -> Result<(), Failure> {
        let fail = |message: String| Failure { line, message };
        let (path, is_named) = match info.split_once(' ').unwrap_or((info, "")) {
            ("text", "") => return Ok(()),
            ("options", "") => return assign(&mut self.settings.options, body).map_err(fail),
            ("environment", "") => {
                return assign(&mut self.settings.environment, body).map_err(fail);
            }
            (tag @ ("types" | "symbols" | "calm" | "after"), path) => {
                let orphan = || fail(format!("`{tag}` must follow a program"));
                let (block, body) = (self.blocks.last_mut().ok_or_else(orphan)?, body.to_owned());
                let path = if path.is_empty() { &block.path } else { path };
                let is_repeated = match tag {
                    "types" => block.types.replace((line, body)).is_some(),
                    "symbols" => block.symbols.replace((line, body)).is_some(),
                    "calm" => block.calm.replace((line, body)).is_some(),
                    _ => block.after.insert(path.to_owned(), body).is_some(),
                };
                return if is_repeated { Err(orphan()) } else { Ok(()) };
            }
            (tag, "") => match extension(language, tag) {
                Some(extension) => (format!("main.{extension}"), false),
                None => return Err(fail(format!("a `{tag}` block is no test; prose is `text`"))),
            },
            (_, path) => (path.trim().to_owned(), true),
        };
        if is_named && self.blocks.iter().any(|it| it.is_named && it.path == path) {
            return Err(fail(format!("a second {path} under one heading")));
        }
        let (source, (types, symbols, after)) = (Source::parse(body, line)?, Default::default());
        self.blocks.push(Block { path, source, types, symbols, calm: None, after, is_named });
        Ok(())
    }

    fn finish(self, tests: &mut Vec<Test>) {
        let (named, lone): (Vec<_>, Vec<_>) = self.blocks.into_iter().partition(|it| it.is_named);
        for blocks in lone.into_iter().map(|it| vec![it]).chain([named]) {
            if let Some(line) = blocks.first().map(|it| it.source.fence) {
                let (heading, settings) = (self.heading.clone(), self.settings.clone());
                let after = blocks.iter().flat_map(|it| it.after.clone()).collect();
                tests.push(Test {
                    line,
                    heading,
                    blocks,
                    after,
                    has_caveat: self.has_caveat,
                    settings,
                });
            }
        }
    }
}

/// The extension that a block's tag stands for. Ids and extensions come in the same order.
fn extension(language: &dyn Language, tag: &str) -> Option<&'static str> {
    let extensions = language.extensions();
    let index = extensions.iter().position(|it| *it == tag);
    let index = index.or(language.ids().iter().position(|it| *it == tag))?;
    extensions.get(index).or(extensions.first()).copied()
}

fn assign(settings: &mut BTreeMap<String, String>, body: &str) -> Result<(), String> {
    for line in body.lines() {
        let (name, value) = line.split_once('=').ok_or(format!("not `name = value`: {line}"))?;
        settings.insert(name.trim().to_owned(), value.trim().to_owned());
    }
    Ok(())
}
