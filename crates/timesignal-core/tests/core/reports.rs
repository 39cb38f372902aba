use timesignal_core::{Lock, Obstacle, Stage, Status};

#[test]
fn a_status_reads_as_a_phrase() {
    assert_eq!(
        Status::new(Some(Lock::Locked), Obstacle::Unsure, 0, 200).to_string(),
        "locked, signal quality 100 %"
    );
    let acquiring = Status::new(None, Obstacle::NoMinute, 200, 40);
    assert_eq!(acquiring.to_string(), "minute not found, 99 % of the way, signal quality 40 %");
    let coasting = Status::new(Some(Lock::Holdover), Obstacle::FlatLine, 0, 0);
    assert_eq!(coasting.to_string(), "holdover: flat line, signal quality 0 %");
    let locks = [Status::new(Some(Lock::Locked), Obstacle::Unsure, 0, 0), acquiring, coasting]
        .map(|status| status.lock());
    assert_eq!(locks, [Some(Lock::Locked), None, Some(Lock::Holdover)]);
}

/// Gives the sum of all inputs so far, when it is even.
struct EvenSums(u32);

impl Stage for EvenSums {
    type Input = u32;
    type Output = u32;

    fn push(&mut self, input: u32) -> Option<u32> {
        self.0 += input;
        self.0.is_multiple_of(2).then_some(self.0)
    }
}

#[test]
fn a_chain_gives_the_same_by_sample_and_by_block() {
    let inputs = [1, 1, 3, 2, 1, 4, 5];
    let mut chain = EvenSums(0).then(EvenSums(0));
    assert_eq!(inputs.iter().filter_map(|&input| chain.push(input)).collect::<Vec<_>>(), [2, 10, 22]);
    for size in 1..=inputs.len() {
        let (mut borrowed, mut outputs) = (EvenSums(0), Vec::new());
        let mut chain = (&mut borrowed).then(EvenSums(0));
        inputs.chunks(size).for_each(|block| chain.process(block, |sum| outputs.push(sum)));
        assert_eq!((outputs, borrowed.0), (vec![2, 10, 22], 17));
    }
}
