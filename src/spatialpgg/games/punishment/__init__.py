"""The paper's game: public goods with adaptive or with steady punishment."""
