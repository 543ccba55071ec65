//! The libraries that write filters, and how each is told their size.

/// Whose options size the filter.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Writer {
    Pyarrow,
    ParquetJava,
    ParquetRs,
    DuckDb,
    OtherParquet,
    Guava,
    Spark,
    DataSketches,
    Redis { grows: bool },
    KeyedBlocked,
}

impl Writer {
    /// Whether its probes follow from two hashes. The others have split blocks.
    pub(crate) fn hashes_double(self) -> bool {
        matches!(
            self,
            Self::Guava | Self::Spark | Self::DataSketches | Self::Redis { .. }
        )
    }

    /// An item whose step is 0 needs just one set bit. With this many bits, such items and their
    /// like make up about half of the rate.
    pub(crate) fn fewest_bits(self, items: f64, rate: f64) -> f64 {
        match self.hashes_double() {
            true => (2.0 * (1.0 - rate.log2()) * items / rate).sqrt(),
            false => 0.0,
        }
    }

    /// How to have it make a filter of this size.
    pub(crate) fn sized(self, column: &str, items: &str, rate: &str) -> String {
        let quoted = column.replace('\\', "\\\\").replace('"', "\\\"");
        match self {
            Writer::Pyarrow => {
                format!(
                    "write it with bloom_filter_options={{\"{quoted}\": {{\"ndv\": {items}, \"fpp\": {rate}}}}}"
                )
            }
            Writer::ParquetJava => format!(
                "set parquet.bloom.filter.expected.ndv#{column}={items} and \
             parquet.bloom.filter.fpp#{column}={rate}, and see that parquet.bloom.filter.max.bytes, \
             by default 1 MB, allows that size"
            ),
            Writer::ParquetRs => format!(
                "give set_column_bloom_filter_max_ndv {items} (before version 59, \
             set_column_bloom_filter_ndv) and set_column_bloom_filter_fpp {rate}"
            ),
            Writer::DuckDb => format!(
                "copy it with BLOOM_FILTER_FALSE_POSITIVE_RATIO {rate}, by which DuckDB sizes each filter"
            ),
            Writer::OtherParquet => {
                format!("give its writer an ndv of {items} and an fpp of {rate}")
            }
            Writer::Guava => format!(
                "build it with BloomFilter.create(funnel, {items}, {rate}), which are expectedInsertions and fpp"
            ),
            Writer::Spark => format!(
                "build it with expectedNumItems {items} and fpp {rate}, in BloomFilter.create or stat.bloomFilter"
            ),
            Writer::DataSketches => format!(
                "build it with BloomFilterBuilder.createByAccuracy({items}, {rate}), or create_by_accuracy in C++"
            ),
            Writer::Redis { grows } => {
                let fixed = if grows { "" } else { " NONSCALING" };
                format!(
                    "add its items to a new key, made with BF.RESERVE key {rate} {items}{fixed}"
                )
            }
            Writer::KeyedBlocked => format!("build it with KeyedBlocked::new({items}, {rate})"),
        }
    }
}
