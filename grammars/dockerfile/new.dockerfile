# The café.
FROM debian:13 AS zoo
ENV ANIMAL="barn owl" \
    SIZE=4
RUN feed owl \
 && count all bats
COPY cages /zoo/
EXPOSE 80
CMD ["open", "gates"]
