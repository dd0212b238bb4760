//! Every answer about any text is in order and within its file.

#![no_main]

libfuzzer_sys::fuzz_target!(
    init: hindsight_fuzz::write_seeds(),
    |input: &[u8]| hindsight_fuzz::run(testing::check_text, input)
);
