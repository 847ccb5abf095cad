//! All the integration tests, in one binary so that they link once. `docs/testing.md` says what each part covers.

mod random;
mod support;
