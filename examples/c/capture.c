/* Searches each direction of each TCP connection in a capture file, with a stream for each, so
 * that a signature cut across packets is found. Prints the packet's number, the direction, the
 * match's offset in it, and the signature's label.
 *
 * A line of SIGNATURES is a label, a tab, and hexadecimal with ?? for any byte.
 *
 * It assumes that packets are in order, with none lost or sent twice: a real sensor reassembles
 * first. It reads Ethernet, and skips IP fragments and IPv6 extension headers. */

#define _DEFAULT_SOURCE

#include <acmatch.h>
#include <arpa/inet.h>
#include <ctype.h>
#include <inttypes.h>
#include <pcap/pcap.h>
#include <search.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ETHER_IPV4 = 0x0800, ETHER_VLAN = 0x8100, ETHER_IPV6 = 0x86dd };
enum { TCP_FIN = 1, TCP_SYN = 2, TCP_RST = 4 };

typedef struct {
    const uint8_t *data;
    size_t len;
} Bytes;

/* These two have no padding, so memcmp compares them. */
typedef struct {
    uint8_t address[16];
    uint16_t family, port;
} Endpoint;

typedef struct {
    Endpoint from, to;
} Direction;

typedef struct {
    Direction direction;
    uint8_t flags;
    Bytes payload;
} Segment;

typedef struct {
    acmatch_automaton *signatures;
    void *flows; /* A tree of tsearch. */
    uint64_t packet;
} Sensor;

typedef struct {
    Direction direction; /* First, so that a flow is its own key. */
    acmatch_stream *stream;
    const Sensor *sensor;
} Flow;

static void require(bool is_good, const char *subject, const char *problem) {
    if (is_good) return;
    fprintf(stderr, "capture: %s: %s\n", subject, problem);
    exit(EXIT_FAILURE);
}

static void check(acmatch_status status) {
    require(status == ACMATCH_OK, "acmatch", acmatch_status_message(status));
}

static void *allocate(size_t size) {
    void *block = calloc(1, size);
    require(block != NULL, "calloc", "out of memory");
    return block;
}

/* Signatures */

static void insert_signature(acmatch_automaton *signatures, const char *label, const char *hex) {
    size_t len = strlen(hex) / 2;
    require(len > 0 && hex[2 * len] == '\0', label, "needs two digits for each byte");
    uint8_t *bytes = allocate(2 * len), *mask = bytes + len;
    for (size_t i = 0; i < len; i++) {
        const unsigned char pair[] = {hex[2 * i], hex[2 * i + 1], '\0'};
        if (pair[0] == '?' && pair[1] == '?') continue;
        require(isxdigit(pair[0]) && isxdigit(pair[1]), label, "is not hexadecimal");
        bytes[i] = (uint8_t)strtoul((const char *)pair, NULL, 16);
        mask[i] = 0xff;
    }
    acmatch_options options = {
        .size = sizeof options, .mask = mask, .label = label, .label_len = strlen(label)};
    acmatch_status status = acmatch_insert_with(signatures, bytes, len, 0, &options);
    require(status == ACMATCH_OK, label, acmatch_status_message(status));
    free(bytes);
}

static acmatch_automaton *read_signatures(const char *path) {
    FILE *file = fopen(path, "r");
    require(file != NULL, path, "cannot be opened");
    acmatch_automaton *signatures;
    check(acmatch_create(0, &signatures));
    char *line = NULL;
    for (size_t capacity = 0; getline(&line, &capacity, file) > 0;) {
        line[strcspn(line, "\r\n")] = '\0';
        if (line[0] == '\0') continue;
        char *tab = strchr(line, '\t');
        require(tab != NULL, line, "needs a tab after its label");
        *tab = '\0';
        insert_signature(signatures, line, tab + 1);
    }
    require(feof(file), path, "cannot be read");
    free(line);
    fclose(file);
    check(acmatch_build(signatures));
    return signatures;
}

/* Packets. Each parser takes its header off the front, and fails if that is not all there. */

static uint16_t read_16(const uint8_t *data) { return (uint16_t)(data[0] << 8 | data[1]); }

static const uint8_t *take(Bytes *bytes, size_t len) {
    if (bytes->len < len) return NULL;
    const uint8_t *front = bytes->data;
    *bytes = (Bytes){front + len, bytes->len - len};
    return front;
}

/* Ethernet pads short frames, so IP says where the packet ends. It says 0 if the network card was
 * to cut the packet up. */
static void drop_padding(Bytes *bytes, size_t len) {
    if (len > 0 && len < bytes->len) bytes->len = len;
}

static void set_addresses(Direction *direction, int family, const uint8_t *both, size_t len) {
    direction->from.family = direction->to.family = (uint16_t)family;
    memcpy(direction->from.address, both, len);
    memcpy(direction->to.address, both + len, len);
}

static bool parse_ipv4(Bytes *rest, Direction *direction) {
    if (rest->len < 20) return false;
    const uint8_t *header = rest->data;
    size_t header_len = 4 * (size_t)(header[0] & 15);
    bool is_fragment = read_16(header + 6) & 0x3fff;
    drop_padding(rest, read_16(header + 2));
    set_addresses(direction, AF_INET, header + 12, 4);
    return header[9] == IPPROTO_TCP && !is_fragment && header_len >= 20 && take(rest, header_len);
}

static bool parse_ipv6(Bytes *rest, Direction *direction) {
    const uint8_t *header = take(rest, 40);
    if (!header) return false;
    drop_padding(rest, read_16(header + 4));
    set_addresses(direction, AF_INET6, header + 8, 16);
    return header[6] == IPPROTO_TCP;
}

static bool parse_tcp(Bytes *rest, Segment *segment) {
    if (rest->len < 20) return false;
    const uint8_t *header = rest->data;
    size_t header_len = 4 * (size_t)(header[12] >> 4);
    segment->direction.from.port = read_16(header);
    segment->direction.to.port = read_16(header + 2);
    segment->flags = header[13];
    return header_len >= 20 && take(rest, header_len);
}

static bool parse_frame(Bytes frame, Segment *segment) {
    *segment = (Segment){.payload = frame};
    Bytes *rest = &segment->payload;
    const uint8_t *type = take(rest, 12) ? take(rest, 2) : NULL;
    while (type && read_16(type) == ETHER_VLAN) type = take(rest, 2) ? take(rest, 2) : NULL;
    if (!type) return false;
    bool is_tcp = (read_16(type) == ETHER_IPV4 && parse_ipv4(rest, &segment->direction)) ||
                  (read_16(type) == ETHER_IPV6 && parse_ipv6(rest, &segment->direction));
    return is_tcp && parse_tcp(rest, segment);
}

/* Flows */

static void print_endpoint(const Endpoint *endpoint) {
    char address[INET6_ADDRSTRLEN];
    inet_ntop(endpoint->family, endpoint->address, address, sizeof address);
    printf(endpoint->family == AF_INET6 ? "[%s]:%d\t" : "%s:%d\t", address, endpoint->port);
}

static int on_matches(void *context, const acmatch_match *matches, size_t count) {
    const Flow *flow = context;
    for (size_t i = 0; i < count; i++) {
        acmatch_options options = {.size = sizeof options};
        check(acmatch_pattern_options(flow->sensor->signatures, matches[i].pattern, &options));
        printf("%" PRIu64 "\t", flow->sensor->packet);
        print_endpoint(&flow->direction.from);
        print_endpoint(&flow->direction.to);
        const char *label = options.label ? options.label : "";
        printf("%" PRIu64 "\t%.*s\n", matches[i].start, (int)options.label_len, label);
    }
    return 0;
}

static int compare_directions(const void *a, const void *b) {
    return memcmp(a, b, sizeof(Direction));
}

static Flow *find_flow(Sensor *sensor, const Direction *direction) {
    Flow **node = tfind(direction, &sensor->flows, compare_directions);
    return node ? *node : NULL;
}

static Flow *open_flow(Sensor *sensor, const Direction *direction) {
    Flow *flow = allocate(sizeof *flow);
    *flow = (Flow){.direction = *direction, .sensor = sensor};
    check(acmatch_stream_open(sensor->signatures, &flow->stream));
    require(tsearch(flow, &sensor->flows, compare_directions) != NULL, "tsearch", "out of memory");
    return flow;
}

static void close_flow(Sensor *sensor, Flow *flow) {
    if (!flow) return;
    check(acmatch_stream_finish(flow->stream, on_matches, flow));
    acmatch_stream_free(flow->stream);
    tdelete(flow, &sensor->flows, compare_directions);
    free(flow);
}

static void search_segment(Sensor *sensor, const Segment *segment) {
    const Direction *onward = &segment->direction, back = {onward->to, onward->from};
    Bytes payload = segment->payload;
    if (segment->flags & TCP_SYN) close_flow(sensor, find_flow(sensor, onward));
    if (payload.len > 0) {
        Flow *flow = find_flow(sensor, onward);
        if (!flow) flow = open_flow(sensor, onward);
        check(acmatch_stream_feed(flow->stream, payload.data, payload.len, on_matches, flow));
    }
    if (segment->flags & (TCP_FIN | TCP_RST)) close_flow(sensor, find_flow(sensor, onward));
    if (segment->flags & TCP_RST) close_flow(sensor, find_flow(sensor, &back));
}

static void search_capture(Sensor *sensor, const char *path) {
    char problem[PCAP_ERRBUF_SIZE];
    pcap_t *capture = pcap_open_offline(path, problem);
    require(capture != NULL, path, problem);
    require(pcap_datalink(capture) == DLT_EN10MB, path, "is not a capture of Ethernet");

    struct pcap_pkthdr *header;
    const uint8_t *frame;
    int status;
    while ((status = pcap_next_ex(capture, &header, &frame)) == 1) {
        sensor->packet++;
        Segment segment;
        if (!parse_frame((Bytes){frame, header->caplen}, &segment)) continue;
        /* No match may bridge the bytes that the capture left out, so the flow starts afresh. */
        if (header->caplen < header->len) segment.flags |= TCP_FIN;
        search_segment(sensor, &segment);
    }
    require(status == PCAP_ERROR_BREAK, path, pcap_geterr(capture));
    pcap_close(capture);
    /* A node of the tree, such as its root, begins with a pointer to its key. */
    while (sensor->flows) close_flow(sensor, *(Flow **)sensor->flows);
}

int main(int argc, char **argv) {
    if (argc != 3) {
        fputs("usage: capture SIGNATURES FILE.pcap\n", stderr);
        return EXIT_FAILURE;
    }
    Sensor sensor = {.signatures = read_signatures(argv[1])};
    search_capture(&sensor, argv[2]);
    acmatch_free(sensor.signatures);
    require(fflush(stdout) == 0 && !ferror(stdout), "standard output", "cannot be written");
    return EXIT_SUCCESS;
}
