FROM maven:3.9.11-eclipse-temurin-17 AS build
WORKDIR /src
COPY . .
RUN mvn -B -q -Dquick -Dmaven.test.skip=true -pl cli -am package && mv cli/target/dist/burstcast-* /opt/burstcast

FROM eclipse-temurin:17.0.17_10-jre-noble
RUN groupadd --gid 10001 burstcast \
    && useradd --uid 10001 --gid 10001 --no-create-home --home-dir /var/lib/burstcast burstcast \
    && install -d -o burstcast -g burstcast /var/lib/burstcast
COPY --from=build /opt/burstcast /opt/burstcast
# A number, so that Kubernetes can tell that it is not root.
USER 10001:10001
WORKDIR /var/lib/burstcast
VOLUME /var/lib/burstcast
ENV BURSTCAST_DATA_DIR=/var/lib/burstcast
ENV BURSTCAST_HTTP_HOST=0.0.0.0
ENV BURSTCAST_HTTP_PORT=8080
# The launcher puts JAVA_OPTS after these, so it adds to them or overrides them one by one.
ENV JAVA_DEFAULT_OPTS=-XX:MaxRAMPercentage=70
EXPOSE 8080
# Bash alone, because not every Temurin image has curl or wget.
HEALTHCHECK --interval=10s --timeout=5s --start-period=90s \
    CMD ["bash", "-c", "exec 3<>/dev/tcp/127.0.0.1/$BURSTCAST_HTTP_PORT && printf 'GET /ready HTTP/1.0\\r\\n\\r\\n' >&3 && grep -q '^HTTP/1.. 200' <&3"]
ENTRYPOINT ["/opt/burstcast/bin/burstcast"]
CMD ["run"]
