// SPDX-License-Identifier: GPL-2.0
// Lab 3. Mark it with: scripts/lab fallback
//
// The type `wanted` has no block of `order` or more, and another type has. Each function
// names the list whose first block Linux turns to.
#include "lab.hpp"

// Linux first tries to claim a whole pageblock, and wants one that is as empty as can be.
lab::List lab::to_claim([[maybe_unused]] const Zone& zone, Type wanted, int order)
{
    // Your code goes here.
    return {wanted, order};
}

// If it can claim none, it steals one block, and wants to break up as little as can be.
lab::List lab::to_steal([[maybe_unused]] const Zone& zone, Type wanted, int order)
{
    // Your code goes here.
    return {wanted, order};
}
