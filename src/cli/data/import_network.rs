//! The flags of `import` for the poles' details and the user's own links.

use crate::formats::encoding::Encoding;
use crate::formats::intake::source::{Options, Source};
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Network {
    /// The poles' column of what a new DAP costs there
    #[arg(long, alias = "poles-cost-column", value_name = "COLUMN")]
    cost_column: Option<String>,
    /// The poles' column that is true where a DAP stands already
    #[arg(long, alias = "poles-existing-column", value_name = "COLUMN")]
    existing_column: Option<String>,
    /// The poles' column of antenna heights, in metres unless its name says feet
    #[arg(long, alias = "poles-height-column", value_name = "COLUMN")]
    height_column: Option<String>,
    /// A table or layer of from, to, kind and packet_error_rate, for `link_model = "file"`
    #[arg(long, value_name = "FILE")]
    links: Option<PathBuf>,
    /// The sheet, layer, folder or zipped file that holds the links
    #[arg(long, value_name = "NAME", requires = "links")]
    links_layer: Option<String>,
    /// The column of the meter at one end of each link
    #[arg(long, value_name = "COLUMN", requires = "links")]
    links_from_column: Option<String>,
    /// The column of the meter or pole at the other end
    #[arg(long, value_name = "COLUMN", requires = "links")]
    links_to_column: Option<String>,
    /// The column that says whether that end is a `meter` or a `pole`
    #[arg(long, value_name = "COLUMN", requires = "links")]
    links_kind_column: Option<String>,
    /// The column of packet error rates, from 0 to 1 unless its name says percent
    #[arg(long, value_name = "COLUMN", requires = "links")]
    links_rate_column: Option<String>,
    /// --encoding, for the links alone
    #[arg(long, value_name = "NAME", requires = "links", value_parser = Encoding::named)]
    links_encoding: Option<Encoding>,
}

impl Network {
    pub fn with_details(&self, poles: Source) -> Source {
        let detail_columns =
            [&self.cost_column, &self.existing_column, &self.height_column].map(Clone::clone);
        Source { detail_columns, ..poles }
    }

    /// `options` are those for all files.
    pub fn links(&self, options: &Options) -> Option<Source> {
        let columns = [
            &self.links_from_column,
            &self.links_to_column,
            &self.links_kind_column,
            &self.links_rate_column,
        ];
        Some(Source {
            file: self.links.clone()?,
            layer: self.links_layer.clone(),
            link_columns: columns.map(Clone::clone),
            options: Options {
                encoding: self.links_encoding.or(options.encoding),
                ..options.clone()
            },
            ..Source::default()
        })
    }
}
