// SPDX-License-Identifier: GPL-2.0
// Lab 1. Mark it with: scripts/lab split
#include "lab.hpp"

// `block` is on the free lists, and a request wants one of order `wanted`, which may be
// smaller. Take it off, put back all that the request does not need, and return the rest.
lab::Block lab::split([[maybe_unused]] FreeLists& lists, Block block, [[maybe_unused]] int wanted)
{
    // Your code goes here.
    return block;
}
