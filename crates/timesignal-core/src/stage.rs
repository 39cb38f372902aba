//! The streaming trait and its composition.

/// One step of a decoder: it takes inputs one at a time, and now and then has an output.
///
/// A stage owns no timer and never blocks. Its work for one input is bounded.
///
/// ```
/// use timesignal_core::Stage;
///
/// /// Gives the sum of every two inputs.
/// struct Pairs(Option<i32>);
///
/// impl Stage for Pairs {
///     type Input = i32;
///     type Output = i32;
///
///     fn push(&mut self, input: i32) -> Option<i32> {
///         let sum = self.0.map(|first| first + input);
///         self.0 = sum.is_none().then_some(input);
///         sum
///     }
/// }
///
/// let mut sums = Vec::new();
/// Pairs(None).then(Pairs(None)).process(&[1, 2, 3, 4, 5, 6, 7, 8], |sum| sums.push(sum));
/// assert_eq!(sums, [10, 26]);
/// ```
pub trait Stage {
    /// What goes in.
    type Input;
    /// What comes out.
    type Output;

    /// Takes the next input.
    fn push(&mut self, input: Self::Input) -> Option<Self::Output>;

    /// Takes a block of inputs and hands each output to `sink`.
    ///
    /// The outputs are those of [`push`](Self::push) on each input in turn, however the stream is cut into
    /// blocks. A floating-point stage may round differently.
    fn process(&mut self, block: &[Self::Input], mut sink: impl FnMut(Self::Output))
    where
        Self::Input: Copy,
    {
        for &input in block {
            if let Some(output) = self.push(input) {
                sink(output);
            }
        }
    }

    /// Feeds this stage's outputs to `next`.
    fn then<Next>(self, next: Next) -> Then<Self, Next>
    where
        Self: Sized,
        Next: Stage,
        Self::Output: Into<Next::Input>,
    {
        Then::new(self, next)
    }
}

impl<S: Stage> Stage for &mut S {
    type Input = S::Input;
    type Output = S::Output;

    fn push(&mut self, input: Self::Input) -> Option<Self::Output> {
        S::push(self, input)
    }

    fn process(&mut self, block: &[Self::Input], sink: impl FnMut(Self::Output))
    where
        Self::Input: Copy,
    {
        S::process(self, block, sink);
    }
}

/// Two stages in a row, made by [`Stage::then`].
#[derive(Clone, Debug)]
pub struct Then<A, B> {
    /// The stage that takes the input.
    pub first: A,
    /// The stage that gives the output.
    pub second: B,
}

impl<A, B> Then<A, B> {
    /// [`Stage::then`] for a `const` or a `static`.
    pub const fn new(first: A, second: B) -> Self {
        Self { first, second }
    }
}

impl<A: Stage, B: Stage> Stage for Then<A, B>
where
    A::Output: Into<B::Input>,
{
    type Input = A::Input;
    type Output = B::Output;

    #[inline]
    fn push(&mut self, input: Self::Input) -> Option<Self::Output> {
        self.second.push(self.first.push(input)?.into())
    }

    fn process(&mut self, block: &[Self::Input], mut sink: impl FnMut(Self::Output))
    where
        Self::Input: Copy,
    {
        self.first.process(block, |between| {
            if let Some(output) = self.second.push(between.into()) {
                sink(output);
            }
        });
    }
}
