//! Options whose order counts, as in `-e a -f list -e b`. clap alone keeps each option's values apart.

use clap::{ArgMatches, Args, Command, FromArgMatches};
use std::ops::Deref;

/// What is made from some options and from the places where they stood.
pub trait FromOrder {
    type Options: Args;

    fn from_order(options: Self::Options, order: Order) -> Self;
}

pub struct Order<'a>(&'a ArgMatches);

impl Order<'_> {
    /// The values of several options, each given with its id, in the order that they were typed.
    pub fn merge<T>(&self, options: [(&str, Vec<T>); 2]) -> Vec<T> {
        let placed = |(id, values)| self.0.indices_of(id).into_iter().flatten().zip(values);
        let mut all: Vec<(usize, T)> = options.into_iter().flat_map(placed).collect();
        all.sort_by_key(|&(place, _)| place);
        all.into_iter().map(|(_, value)| value).collect()
    }
}

/// Lets a command `flatten` such options into its own.
pub struct Ordered<T>(T);

impl<T> Deref for Ordered<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: FromOrder> FromArgMatches for Ordered<T> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(T::from_order(T::Options::from_arg_matches(matches)?, Order(matches))))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|new| *self = new)
    }
}

impl<T: FromOrder> Args for Ordered<T> {
    fn augment_args(command: Command) -> Command {
        T::Options::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        T::Options::augment_args_for_update(command)
    }
}
