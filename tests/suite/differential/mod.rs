//! Seeded random inputs, held against an independent reference: materialise, chase, and ask Oxigraph.

mod axioms;
mod certain;
mod chase;
mod conjunctive;
mod keyed;
mod matching;
mod nested;
mod planted_faults;
mod queries;
mod script;
mod shapes;
mod trial;
mod world;
