package io.burstcast.ingest.read.layout;

import io.burstcast.ingest.Unit;
import io.burstcast.ingest.read.source.CellText;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a column's name says about it, in any letter case and however its words are joined. */
public final class ColumnName {
    private static final int LONGEST = 200;
    private static final Set<String> TIME = words("time timestamp ts t datetime date epoch stamp when arrival arrivals"
            + " arrived dttm unixtime unix utc times timestamps msec zeit zeitstempel zeitpunkt uhrzeit datum horodatage heure"
            + " fecha hora ora tijd czas tid время дата 时间 時間 日時 時刻 시간");
    private static final Set<String> START = words(
            "start starts started begin arrival arrived arrive created creation create"
                    + " received submit submitted submission enqueued enqueue queued entry opened sent occurred event checkin inserted");
    private static final Set<String> END = words(
            "end ended finish finished completed completion stop exit closed updated modified expires ingested exported"
                    + " observed departure resolved birth done stopped checkout departed responded discharge discharged");
    private static final Set<String> OVER = words(
            "end ended finish finished completed completion departure departed done stop stopped exit closed resolved checkout responded discharge discharged");
    private static final Set<String> BEGUN = words("start started begin began");
    private static final Set<String> DUE = words("scheduled eligible available ready");
    private static final Set<String> WORKED_ON =
            words("processed performed attempted locked scheduled served accepted consumed");
    private static final Set<String> TAKEN_UP = words(
            "answered answer dequeued dequeue picked pickup assigned dispatched leased claimed admitted called seen");
    private static final Set<String> DURATION =
            words("duration durations latency latencies e2el turnaround elapsed took taken runtime dur rt dauer durée"
                    + " duración durata duur servicetime responsetime requesttime processingtime");
    private static final Set<String> TIMED_WORK = words(
            "service response request processing exec execution run handle handling serve talk query total e2e inference");
    private static final Set<String> WORK = words(
            "service processing exec execution run runtime handle handling serve talk inference servicetime processingtime");
    private static final Set<String> QUEUEING = words("wait waited waiting queue queued queueing queuing scheduling");

    /** Words that can stand in the name of a duration without making it that of a part, as "db" or "upstream" does. */
    private static final Set<String> GENERAL =
            words("time times timing timings length delay in of the request req response"
                    + " resp res http query job task call event total overall e2e end to overload metrics stats value");

    private static final Set<String> NOT_SERVICE =
            words("wait waiting queue connect header headers idle dns ssl tls cpu timeout limit max min avg");
    private static final Set<String> WAIT = words(
            "wait waited waittime waitingtime queuetime queuewait queuewaittime queuedelay queueingdelay queueduration waitduration");
    private static final Set<String> GAP =
            words("gap gaps interarrival interarrivals interarrivaltime iat interval intervals delta deltat dt");
    private static final Set<String> LABEL =
            words("id no num number key code index seq phone port bytes size zip account user offset amount");
    private static final Set<String> SIZE = words("size bytes tokens length bodybytessent bytessent contentlength");
    private static final Set<String> ELAPSED = words("offset elapsed relative second seconds sec secs s ms us ns");

    private static final Set<String> SUBMISSION = words(
            "arrival arrived arrive created creation create received submit submitted submission enqueued enqueue queued entry checkin inserted");
    private static final Set<String> CREATION = words("created creation create submit submitted submission inserted");
    private static final Set<String> WHOLE_STAY = words("response latency latencies total turnaround e2e e2el");
    private static final Set<String> COUNTED = words(
            "count counts requests reqs hits calls events messages arrivals visits jobs orders queries invocations transactions views pageviews requestcount anzahl");
    private static final Set<String> OF_A_COUNT = words(
            "request call event message arrival job order query hit doc docs document documents record records of n num number total sum all http api page incoming");
    private static final Set<String> RATE = words("rate rps qps tps rpm per throughput");

    private final List<String> words = new ArrayList<>();
    private final String key;
    private final String stem;
    private final List<String> ownWords;
    private @Nullable Unit unit;

    public ColumnName(String name) {
        String text = CellText.tidy(name.substring(0, Math.min(name.length(), LONGEST)));
        int start = 0;
        for (int at = 0; at <= text.length(); at++) {
            boolean apart = at == text.length() || !Character.isLetterOrDigit(text.charAt(at));
            if (apart
                    || (at > 0
                            && Character.isUpperCase(text.charAt(at))
                            && Character.isLowerCase(text.charAt(at - 1)))) {
                if (at > start) {
                    words.add(text.substring(start, at).toLowerCase(Locale.ROOT));
                }
                start = apart ? at + 1 : at;
            }
        }
        key = String.join("", words);
        takeUnit(text.endsWith(")") || text.endsWith("]"));
        stem = String.join("", words);
        String last = text.substring(text.lastIndexOf('.') + 1);
        ownWords = last.length() == text.length() || last.matches("\\d*|value") ? words : new ColumnName(last).words;
    }

    /** In latency_min and time_of_day the last word is no unit, so such words count only in brackets. */
    private void takeUnit(boolean bracketed) {
        for (int i = words.size() - 1; i >= 0 && words.size() > 1; i--) {
            String word = words.get(i);
            Unit found = Unit.find(word);
            boolean last = i == words.size() - 1;
            boolean clear =
                    found != null && word.length() > 1 && (found.nanos() <= 1_000_000_000L || word.endsWith("s"));
            // Kibana's "@timestamp per 30 seconds" names the interval.
            boolean interval = i > 1
                    && words.get(i - 2).equals("per")
                    && Character.isDigit(words.get(i - 1).charAt(0));
            if (found != null && !interval && (clear || (last && (bracketed || word.equals("s"))))) {
                unit = found;
                words.remove(i);
                words.remove("in");
                return;
            }
        }
        for (int cut = 1; cut < key.length() - 1 && words.size() == 1 && !TIME.contains(key); cut++) {
            String first = key.substring(0, cut);
            if (cut > 3
                    && (TIME.contains(first) || DURATION.contains(first))
                    && Unit.find(key.substring(cut)) != null) {
                unit = Unit.find(key.substring(cut));
                words.set(0, first);
                return;
            }
        }
    }

    private static Set<String> words(String all) {
        return Set.of(all.split(" "));
    }

    private boolean has(Set<String> some) {
        return !Collections.disjoint(words, some);
    }

    /** The letters and digits, in lower case. */
    public String key() {
        return key;
    }

    /** The key without its unit. */
    public String stem() {
        return stem;
    }

    @Nullable
    public Unit unit() {
        return unit;
    }

    /** How surely this names the time of an arrival: 4 for "timestamp", 3 for a start, 2 for other times, 1 for an end. */
    public int timeRank() {
        if (TIME.contains(stem)) {
            return 4;
        }
        boolean time = has(TIME) || stem.endsWith("time") || stem.endsWith("stamp") || words.contains("at");
        if (has(END)) {
            return 1;
        }
        if (has(START)
                && (time
                        || words.size() == 1
                        || unit != null
                        || words.get(words.size() - 1).endsWith("ed"))) {
            return 3;
        }
        return time ? 2 : 0;
    }

    /** Whether small numbers under this name would be times from some origin. */
    public boolean isRelativeTime() {
        boolean elapsed = ELAPSED.contains(stem) && (unit != null || Unit.find(stem) != null);
        return timeRank() > 2
                || elapsed
                || (isEndTime() && has(TIME) && !isDuration())
                || (timeRank() == 2 && !isDuration() && !has(NOT_SERVICE));
    }

    public boolean isDate() {
        return stem.contains("date") || stem.contains("datum") || stem.contains("fecha") || stem.equals("day");
    }

    public boolean isGap() {
        return GAP.contains(stem) || words.contains("gap") || stem.startsWith("interarrival");
    }

    /** Whether this names an identifier or amount, which may be as large as an epoch time by chance. */
    public boolean isLabel() {
        return has(LABEL) && timeRank() == 0;
    }

    public boolean isService() {
        return stem.equals("service") || stem.equals("servicetime");
    }

    /** Whether this names a measured time that may be only a part of a request's, and is worth pointing out. */
    public boolean isTimer() {
        return isDuration() || isWait() || (unit != null && timeRank() < 3 && !isRate());
    }

    public boolean isDuration() {
        boolean timedWork = has(TIMED_WORK) && (words.contains("time") || words.contains("timings") || unit != null);
        return (isService() || stem.equals("response") || has(DURATION) || timedWork) && !has(NOT_SERVICE) && !isWait();
    }

    /** Whether this would be the duration of a request as a whole, or of all the work on it, and not of some part. */
    public boolean isUnqualified() {
        return ownWords.stream()
                        .allMatch(word -> GENERAL.contains(word) || DURATION.contains(word) || WORK.contains(word))
                && (ownWords.size() == words.size() || !Collections.disjoint(words, GENERAL) || has(DURATION));
    }

    /** Whether this names time on a server, as a run time does. */
    public boolean isWork() {
        return !Collections.disjoint(ownWords, WORK) && !has(WHOLE_STAY);
    }

    /** Whether this names the moment at which a request was over. */
    public boolean isEndTime() {
        return has(OVER) && !stem.contains("endtoend");
    }

    /** Whether this names the time before service. */
    public boolean isWait() {
        boolean timed = unit != null || has(DURATION) || stem.matches(".*(time|timing|delay|wait).*");
        return WAIT.contains(stem)
                || (timed
                        && !Collections.disjoint(ownWords, QUEUEING)
                        && !stem.endsWith("queuelength")
                        && ownWords.stream()
                                .allMatch(word ->
                                        QUEUEING.contains(word) || GENERAL.contains(word) || DURATION.contains(word)));
    }

    /** Whether this names the moment at which work was handed in, which may be long before it starts. */
    public boolean isSubmission() {
        return (has(SUBMISSION) && timeRank() == 3)
                || (has(BEGUN) && !has(END) && (has(QUEUEING) || words.contains("q")));
    }

    /** Whether this names the making of a job, which may be queued only much later, as a scheduled one is. */
    public boolean isCreation() {
        return has(CREATION);
    }

    /** Whether this names a start, of a request or of its service. That of the reply or of a connection is neither. */
    public boolean isStart() {
        return has(BEGUN) && !has(END) && !isSubmission() && !has(NOT_SERVICE) && !words.contains("response");
    }

    /** Whether this plainly names the moment at which a server took a request up. */
    public boolean isStartOfService() {
        return !has(END) && (has(TAKEN_UP) || (has(BEGUN) && has(WORK)) || stem.contains("firstscheduled"));
    }

    /** Whether this names the moment from which a job may run, if a start follows it. */
    public boolean isDue() {
        return !has(END) && (has(DUE) || key.equals("runat"));
    }

    /** Whether this names the start of service if an end follows it. Alone it may be the end itself. */
    public boolean mayBeStartOfService() {
        return !has(END) && has(WORKED_ON);
    }

    /** Whether this names the last change to a record, which for finished work is its end. */
    public boolean isLastChange() {
        return words.contains("updated") || words.contains("modified");
    }

    /** The last key of a JSON path, in the form of {@link #stem}. */
    public String ownStem() {
        return String.join("", ownWords);
    }

    /** Whether this duration is counted from the arrival even where the start of service is logged too. */
    public boolean includesWait() {
        return has(WHOLE_STAY);
    }

    /** From 1 for a year to 4 for a day, in the order in which they make a date; 0 for any other name. */
    public int datePart() {
        return List.of("year", "month", "date", "day").indexOf(key) + 1;
    }

    public boolean isClockPart() {
        return key.matches("hour|hr|minute|second");
    }

    /** Whether this plainly names a number of arrivals, and not of a part of them, a level or a rate. */
    public boolean isCount() {
        return has(COUNTED)
                && words.stream().allMatch(word -> COUNTED.contains(word) || OF_A_COUNT.contains(word))
                && unit == null;
    }

    public boolean isRate() {
        return has(RATE) || (has(COUNTED) && unit != null);
    }

    /** Whether this names how many there are of anything, as "number of posts" does and "order number" does not. */
    public boolean isTally() {
        return words.size() > 1 && words.get(0).matches("number|num|no|amount");
    }

    /** Whether the name is in seconds by convention: this product's own, or nginx's. */
    public boolean impliesSeconds() {
        return isService()
                || stem.equals("response")
                || stem.equals("wait")
                || stem.equals("requesttime")
                || stem.equals("rt")
                || stem.equals("upstreamresponsetime");
    }

    public boolean isSize() {
        return SIZE.contains(stem);
    }
}
