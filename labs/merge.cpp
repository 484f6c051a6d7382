// SPDX-License-Identifier: GPL-2.0
// Lab 2. Mark it with: scripts/lab merge
#include "lab.hpp"

// `block` has been freed, and is on no list yet. Join it with its buddy for as long as that
// is possible, and put the result on the free lists.
void lab::merge(FreeLists& lists, Block block)
{
    // Your code goes here.
    lists.add(block);
}
