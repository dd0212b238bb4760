//! What the fuzz targets share: the language that `HINDSIGHT_LANGUAGE` names, and its seeds.
//! Internal to Hindsight: no stable API.

use std::{env, fs, path::Path, sync::LazyLock};

use base::Language;

/// The language's folder under `tests/`.
static NAME: LazyLock<String> =
    LazyLock::new(|| env::var("HINDSIGHT_LANGUAGE").expect("HINDSIGHT_LANGUAGE is not set"));

static LANGUAGE: LazyLock<&dyn Language> = LazyLock::new(|| {
    let is_named = |it: &&dyn Language| it.ids()[0].split('-').next() == Some(&NAME);
    languages::ALL
        .iter()
        .copied()
        .find(is_named)
        .unwrap_or_else(|| panic!("no language `{}`", *NAME))
});

/// Writes the programs of the language's test pages to the folder `HINDSIGHT_SEEDS`, if that is set.
pub fn write_seeds() {
    let Some(folder) = env::var_os("HINDSIGHT_SEEDS") else { return };
    let projects = testing::page_projects(*LANGUAGE, &NAME);
    for (number, text) in projects.iter().flat_map(|it| it.files.values()).enumerate() {
        fs::write(Path::new(&folder).join(number.to_string()), text).expect("cannot write a seed");
    }
}

pub fn run(check: fn(&'static dyn Language, &str), input: &[u8]) {
    testing::on_big_stack(|| check(*LANGUAGE, &String::from_utf8_lossy(input)));
}
