// Checks what the callback keeps from one frame to the next. It needs no window.
#ifndef HULLDOWN_OSG_UPKEEP_HPP
#define HULLDOWN_OSG_UPKEEP_HPP

// Prints what is wrong. True if a hidden PagedLOD is kept alive, and a camera that has gone is not.
bool checkUpkeep();

#endif
