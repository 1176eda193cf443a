package io.burstcast.ingest;

/** How to read a date such as 03/04/25, whose numbers do not show which is which. */
public enum DateOrder {
    /** Day, month, year. */
    DMY,
    /** Month, day, year. */
    MDY,
    /** Year, month, day. */
    YMD
}
