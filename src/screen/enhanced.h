/*
 * The enhanced interface's structured fields, drawn into the cells as a terminal without
 * graphics would show them. Private to src/screen.
 */
#ifndef GATE5250_SCREEN_ENHANCED_H
#define GATE5250_SCREEN_ENHANCED_H
#include "screen/screen.h"

/* `body` starts at the class. What is unknown, or shows nothing, is passed over. */
void screen_apply_enhanced(struct screen *screen, int address, struct reader body);

#endif
