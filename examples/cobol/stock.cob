      *> A subfile, and a QWSRTVOI call that names its records.
      *>   gate5250 dds header --cobol STOCK.dspf >STOCK.cpy
      *>   cobc -x -fstatic-call stock.cob \
      *>       $(pkg-config --cflags --libs gate5250)
       IDENTIFICATION DIVISION.
       PROGRAM-ID. STOCK.

       DATA DIVISION.
       WORKING-STORAGE SECTION.
       COPY "gate5250/feedback.cpy".
       COPY "STOCK.cpy".
       01  PART-NAMES VALUE "Bolt    Nut     Washer  ".
           05  PART-NAME               PIC X(8) OCCURS 3.
       01  OINF0200.
           05  FILLER                  PIC S9(9) COMP-5 OCCURS 3.
           05  ENTRY-COUNT             PIC S9(9) COMP-5.
           05  FILLER                  PIC S9(9) COMP-5.
           05  FILE-NAME               PIC X(10).
           05  LIBRARY-NAME            PIC X(10).
           05  ACTIVE-RECORD OCCURS 25.
               10  RECORD-NAME         PIC X(10).
               10  RECORD-TYPE         PIC X(10).
               10  FILLER              PIC S9(9) COMP-5 OCCURS 4.
      *> With no bytes provided, a failure ends the program.
       01  ERROR-CODE                  PIC S9(9) COMP-5 VALUE 0.
       01  BUFFERING                   PIC X VALUE "2".

       PROCEDURE DIVISION.
       MAIN.
           CALL "gate5250_buffer_open" USING STOCK-PARTSCTL-FORMAT
               GATE5250-FEEDBACK
           PERFORM CHECK-FEEDBACK
           CALL "QWSSETWS" USING BUFFERING
           PERFORM LOAD-PART VARYING FEEDBACK-RRN FROM 1 BY 1
               UNTIL FEEDBACK-RRN > 3
           PERFORM SHOW-LIST UNTIL INDICATOR (3) = "1"
           STOP RUN RETURNING 0.

       LOAD-PART.
           MOVE PART-NAME (FEEDBACK-RRN) TO PARTS-PART
           COMPUTE PARTS-ONHAND = FEEDBACK-RRN - 1
           CALL "gate5250_buffer_write" USING STOCK-PARTS-FORMAT
               STOCK-PARTS-RECORD OMITTED GATE5250-FEEDBACK
           PERFORM CHECK-FEEDBACK.

       SHOW-LIST.
           CALL "gate5250_buffer_exfmt" USING STOCK-PARTSCTL-FORMAT
               STOCK-PARTSCTL-RECORD GATE5250-INDICATORS
               GATE5250-FEEDBACK
           PERFORM CHECK-FEEDBACK
           PERFORM ISSUE-PART UNTIL FEEDBACK-NO-CHANGED-ROW
           CALL "QWSRTVOI" USING OINF0200
               BY VALUE LENGTH OF OINF0200
               BY CONTENT "OINF0200" Z"*" Z" "
               BY REFERENCE ERROR-CODE
           STRING "That was " DELIMITED BY SIZE
               FILE-NAME DELIMITED BY SPACE ": " DELIMITED BY SIZE
               ACTIVE-RECORD (1) (1:20) ACTIVE-RECORD (2) (1:20)
               DELIMITED BY SIZE INTO PARTSCTL-NOTE.

       ISSUE-PART.
           CALL "gate5250_buffer_readc" USING STOCK-PARTS-FORMAT
               STOCK-PARTS-RECORD OMITTED GATE5250-FEEDBACK
           IF NOT FEEDBACK-NO-CHANGED-ROW
               PERFORM CHECK-FEEDBACK
               IF PARTS-OPTION = "1"
                   SUBTRACT 1 FROM PARTS-ONHAND
               END-IF
               MOVE SPACE TO PARTS-OPTION
               CALL "gate5250_buffer_update" USING STOCK-PARTS-FORMAT
                   STOCK-PARTS-RECORD OMITTED GATE5250-FEEDBACK
               PERFORM CHECK-FEEDBACK
           END-IF.

       CHECK-FEEDBACK.
           IF FEEDBACK-JOB-ENDED
               STOP RUN RETURNING 0
           END-IF
           IF NOT FEEDBACK-OK
               DISPLAY FEEDBACK-MESSAGE-ID ": " FEEDBACK-MESSAGE-TEXT
               STOP RUN RETURNING 1
           END-IF.
