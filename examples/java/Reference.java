// acmatch from Java, through JNA.

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import com.sun.jna.Structure;
import com.sun.jna.ptr.LongByReference;
import com.sun.jna.ptr.PointerByReference;
import java.util.List;

public class Reference {
    @Structure.FieldOrder({"start", "end", "pattern", "value"})
    public static class Match extends Structure {
        public long start, end;
        public int pattern, value;
    }

    // The library is for 64-bit systems, so a size_t is a long.
    public interface Acmatch extends Library {
        int FOLD_ASCII = 4;

        int acmatch_create(int flags, PointerByReference out);
        int acmatch_insert(Pointer a, byte[] pattern, long len, int value);
        int acmatch_build(Pointer a);
        int acmatch_query(
                Pointer a, byte[] text, long len, Match[] out, long capacity, LongByReference total);
        void acmatch_free(Pointer a);
        String acmatch_status_message(int status);
    }

    static final Acmatch C = Native.load("acmatch", Acmatch.class);

    static void check(int status) {
        if (status < 0) throw new IllegalStateException(C.acmatch_status_message(status));
    }

    static Match[] findAll(Pointer automaton, byte[] text) {
        var total = new LongByReference();
        check(C.acmatch_query(automaton, text, text.length, null, 0, total));
        var matches = new Match[Math.toIntExact(total.getValue())];
        // JNA cannot pass an empty array of structures.
        if (matches.length > 0) {
            check(C.acmatch_query(automaton, text, text.length, matches, matches.length, total));
        }
        return matches;
    }

    public static void main(String[] arguments) {
        var patterns = List.of("a", "ab", "bab", "bc", "bca", "c", "caa");
        var text = "abccab";

        var out = new PointerByReference();
        check(C.acmatch_create(Acmatch.FOLD_ASCII, out));
        Pointer automaton = out.getValue();
        try {
            for (String pattern : patterns) {
                byte[] bytes = pattern.getBytes(UTF_8);
                check(C.acmatch_insert(automaton, bytes, bytes.length, 0));
            }
            check(C.acmatch_build(automaton));
            Match[] matches = findAll(automaton, text.getBytes(UTF_8));

            System.out.println(text);
            for (Match match : matches) {
                System.out.printf(
                        "Found target pattern at position[%d],pattern [%s]%n",
                        match.end - 1, patterns.get(match.pattern));
            }
            System.out.println("ans = " + matches.length);
        } finally {
            C.acmatch_free(automaton);
        }
    }
}
