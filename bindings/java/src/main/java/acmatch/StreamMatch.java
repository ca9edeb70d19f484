package acmatch;

/**
 * A {@link Match} in a {@link Stream}, whose text may be longer than any string or array.
 *
 * @param start the offset at which it starts, from the start of the text
 * @param end the offset past its end
 * @param pattern the pattern's number, from 0
 */
public record StreamMatch(long start, long end, int pattern) {}
