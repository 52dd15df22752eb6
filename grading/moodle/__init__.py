"""Problems as Moodle quiz questions, for use with no server. It needs no Django."""
