//! The flags of `import` for the poles' details and the user's own links.

use crate::formats::encoding::Encoding;
use crate::formats::intake::network_flags::{DetailFlags, SurveyFlags};
use crate::formats::intake::source::{Options, Source};
use crate::formats::value::number::DecimalMark;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Network {
    #[command(flatten)]
    details: DetailFlags,
    /// A survey of links, as a table, a layer or a k7 trace, for `link_model = "file"`
    #[arg(long, value_name = "FILE")]
    links: Option<PathBuf>,
    /// The sheet, layer, folder or zipped file that holds the links
    #[arg(long, value_name = "NAME", requires = "links")]
    links_layer: Option<String>,
    #[command(flatten)]
    survey: SurveyFlags,
    /// --decimal, for the links alone
    #[arg(long, value_name = "MARK", requires = "links")]
    links_decimal: Option<DecimalMark>,
    /// --encoding, for the links alone
    #[arg(long, value_name = "NAME", requires = "links", value_parser = Encoding::named)]
    links_encoding: Option<Encoding>,
}

impl Network {
    pub fn with_details(&self, poles: Source) -> Source {
        Source { details: self.details.clone(), ..poles }
    }

    /// `options` are those for all files.
    pub fn links(&self, options: &Options) -> Option<Source> {
        Some(Source {
            file: self.links.clone()?,
            layer: self.links_layer.clone(),
            survey: self.survey.clone(),
            options: Options {
                decimal: self.links_decimal.or(options.decimal),
                encoding: self.links_encoding.or(options.encoding),
                ..options.clone()
            },
            ..Source::default()
        })
    }
}
