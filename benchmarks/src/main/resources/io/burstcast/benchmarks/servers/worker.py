"""Works for as many seconds as the query says, and tells the proxy when it really began."""
import os
import time


def application(environ, start_response):
    began = time.time()
    seconds = float(environ["QUERY_STRING"] or 0)
    if environ["PATH_INFO"] == "/compute":
        # All workers that compute share the last core.
        os.sched_setaffinity(0, {os.cpu_count() - 1})
        until = time.thread_time() + seconds
        while time.thread_time() < until:
            pass
    else:
        time.sleep(seconds)
    start_response("200 OK", [("Content-Length", "0"), ("X-Began", f"{began:.6f}")])
    return []
