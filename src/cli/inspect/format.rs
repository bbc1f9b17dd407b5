//! The forms in which a command can print one table.

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Format {
    #[value(alias = "table")]
    Text,
    #[value(alias = "md")]
    Markdown,
    Csv,
    Json,
}
