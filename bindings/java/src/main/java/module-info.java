/** Finds thousands or millions of fixed strings in one pass. Start at {@link acmatch.Automaton}. */
module acmatch {
  exports acmatch;
}
