//! The saved form through readers and writers.

use std::io::{self, ErrorKind, Read};

use filterduel_blocked::{Error, KeyedBlocked};

use crate::key;

/// Gives at most 1,000 bytes a call.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(1000).read(buffer)
    }
}

struct Reset;

impl Read for Reset {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::new(ErrorKind::ConnectionReset, "the peer left"))
    }
}

#[test]
fn filters_follow_one_another_in_a_stream() {
    // Sizes around that of one piece, of odd and even rows, and one of many pieces.
    let sizes = (49_750..49_850)
        .step_by(12)
        .map(|capacity| (capacity, 0.01));
    let filters = Vec::from_iter(sizes.chain([(0, 0.5), (200_000, 1e-6)]).map(
        |(capacity, rate)| {
            let mut filter = KeyedBlocked::with_key(capacity, rate, &key(1)).unwrap();
            filter.extend(0..capacity as u64);
            filter
        },
    ));
    let rows = Vec::from_iter(filters.iter().map(|filter| filter.bits() / 256));
    assert!(
        [2047, 2048, 2049].iter().all(|it| rows.contains(it)),
        "{rows:?}"
    );

    let mut stream = Vec::new();
    for filter in &filters {
        let start = stream.len();
        filter.write_to(&mut stream).unwrap();
        // This checks the tags over the whole, where the writer made them piece by piece.
        assert!(KeyedBlocked::from_bytes(&stream[start..], &key(1)).is_ok());
    }
    stream.extend(b"more");
    let mut reader = Trickle(&stream);
    for filter in &filters {
        let loaded = KeyedBlocked::read_from(&mut reader, &key(1)).unwrap();
        assert!(loaded.to_bytes() == filter.to_bytes());
    }
    assert_eq!(reader.0, b"more");
}

#[test]
fn a_failure_of_the_stream_is_passed_on() {
    let filter = KeyedBlocked::with_key(100, 0.01, &key(1)).unwrap();
    let saved = filter.to_bytes();
    for length in [0, 10, 50, saved.len() - 1] {
        let error = KeyedBlocked::read_from(saved[..length].chain(Reset), &key(1)).unwrap_err();
        assert_eq!(
            error,
            Error::Io(ErrorKind::ConnectionReset, "the peer left".into())
        );
        let error = filter.write_to(&mut vec![0; length][..]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::WriteZero);
    }
}
