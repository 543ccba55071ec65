const FIRST_LOOK: u64 = 8;

/// The numbers of trials at which a cell is judged, ending with `cap`. Each is half as many again
/// as the last. They are fixed so that a result does not depend on threads or timing.
pub fn looks(cap: u64) -> Vec<u64> {
    let rising = std::iter::successors(Some(FIRST_LOOK), |trials| trials.checked_add(trials / 2));
    rising
        .take_while(|trials| *trials < cap)
        .chain([cap])
        .collect()
}
