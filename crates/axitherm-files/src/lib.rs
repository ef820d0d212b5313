//! Text and tables as people save them, input errors, whole-file writes.
