/*
 * IBM's workstation support APIs.
 *
 * Character parameters are blank-padded ASCII; a shorter C string does as well. Integers are
 * native. Each call returns 0, or -1 for a failure, which <gate5250/qusec.h> describes. A
 * program that is no job reaches the daemon through $GATE5250_SOCKET or the usual socket.
 */
#ifndef GATE5250_QWS_H
#define GATE5250_QWS_H

#include <gate5250/qusec.h>

#ifdef __cplusplus
extern "C" {
#endif

#pragma pack(push, 1)
typedef struct Qws_OINF0100 {
    int32_t Bytes_Returned;
    int32_t Bytes_Available;
    char File_Name[10];
    char Library_Name[10];
    char Record_Format_Name[10];
} Qws_OINF0100_t;

typedef struct Qws_OINF0200 {
    int32_t Bytes_Returned;
    int32_t Bytes_Available;
    int32_t Offset_To_List;
    int32_t Number_Of_Entries;
    int32_t Entry_Size;
    char File_Name[10];
    char Library_Name[10];
} Qws_OINF0200_t;

typedef struct Qws_OINF0200_Entry {
    char Record_Format_Name[10];
    char Record_Format_Type[10];
    int32_t Start_Row;
    int32_t End_Row;
    int32_t Window_Start_Column;
    int32_t Window_End_Column;
} Qws_OINF0200_Entry_t;
#pragma pack(pop)

#define QWS_ACTIVE_RECORDS_MAX 25

/* `job` is name (10), user (10) and number (6); or "*" or "*INT". */
int QWSRTVOI(void *receiver, int length, const char *format, const char *job,
             const char *internal_id, void *error);

int QWSSPRST(const char *function, int *handle, const char *image_option, void *error);

/* The device may be NULL, or left out. These two report failures to the escape handler. */
int QWSSETWS(const char *mode, const char *device);
int QWSQRYWS(char *mode, const char *device);

/* C cannot tell that an argument was left out, so its calls go to these. */
int gate5250_qwssetws(const char *mode, const char *device, ...);
int gate5250_qwsqryws(char *mode, const char *device, ...);
#define QWSSETWS(...) gate5250_qwssetws(__VA_ARGS__, (const char *)0)
#define QWSQRYWS(...) gate5250_qwsqryws(__VA_ARGS__, (const char *)0)

#ifdef __cplusplus
}
#endif

#endif
