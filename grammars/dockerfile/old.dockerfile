# The café.
FROM debian:12 AS zoo
ENV ANIMAL="barn owl" \
    SIZE=4
RUN feed owl \
 && count bats
COPY cages /zoo/
CMD ["open", "gates"]
