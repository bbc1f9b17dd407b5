//! Proofs of bounds that an independent checker can verify.
