//! An interpreter for ANSYS APDL decks.
