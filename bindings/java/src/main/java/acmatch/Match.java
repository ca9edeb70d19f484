package acmatch;

/**
 * One occurrence of a pattern. Offsets count the {@code char}s of a string, and the bytes of an
 * array. Matches come in order of end, then start, then pattern.
 *
 * @param start the offset at which it starts
 * @param end the offset past its end
 * @param pattern the pattern's number, from 0
 */
public record Match(int start, int end, int pattern) {}
