// What the GUI does for radar files that the user opens. A script or a state file makes its readers
// in another way, and gets none of it.
#ifndef pqSquallOpening_h
#define pqSquallOpening_h

class pqPipelineSource;

namespace pqSquallOpening
{
// Files that were chosen together become one reader. When that is first shown, it gets a Squall
// Scene, whose own proxy does the rest, so a Python trace replays the same picture.
void watchReader(pqPipelineSource* reader);
}

#endif
