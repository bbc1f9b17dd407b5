//! The least cost for a share of the meters, and the most meters for a budget.
