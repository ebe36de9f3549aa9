//! The matching and the cover against brute force, and the choices that callers rely on.
