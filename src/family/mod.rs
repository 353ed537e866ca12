//! One witness pattern for every n.
