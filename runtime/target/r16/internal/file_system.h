/* What the parts of r16's file system share. docs/files.md has the format, and isa/file_system.rs is the host's side.

   The disk is 256 blocks of 256 words. The first has the directory, in which each slot is 0 or the number of a file's
   head. A head is a block that holds the file's name and length, and lists its data blocks.

   Nothing that the directory leads to is ever written. A change goes to free blocks, then a new head is written, and
   last one word of the directory is switched to it. So wherever a run stops, each file is as it was last saved. */
#pragma once

#include <r16.h>

enum { BLOCK_WORDS = 256, BLOCKS = 256 };

/* How many blocks must stay free when one is taken. Saving needs a block for the new head, and changing a file needs
   one more for a copy. So even on a full disk, a file can be changed, saved and renamed. */
enum reserve { FOR_A_HEAD, FOR_A_COPY, FOR_GROWTH };

/* A file's words, as a head or an open file has them. */
struct contents {
    unsigned length;
    unsigned blocks[BLOCKS];
};

#define start_of(block) ((block) * BLOCK_WORDS)
#define blocks_for(length) ((length) / BLOCK_WORDS + ((length) % BLOCK_WORDS != 0))

/* blocks.rc. A block's users are the slots, heads and open files that lead to it. */
extern unsigned __block_users[BLOCKS];
void __hold_block(unsigned block);
void __release_block(unsigned block);
void __hold_contents(const struct contents *contents);
void __release_contents(const struct contents *contents);
int __has_free_block(enum reserve reserve);
/* A free block, which now has one user, or 0 and ENOSPC. */
unsigned __claim_block(enum reserve reserve);

/* head.rc */
int __is_head_sound(unsigned head);
int __head_has_name(unsigned head, const char *name);
void __read_head_name(unsigned head, char *name);
void __read_head_contents(unsigned head, struct contents *contents);
void __write_head(unsigned head, const char *name, const struct contents *contents);

/* directory.rc. A slot is known by its place on the disk, so 0 means none. What fails sets errno, and gives 0. */
enum if_blank { LEAVE_BLANK, FORMAT };
int __mount(enum if_blank if_blank);
/* To find none is no failure. */
unsigned __find_slot(const char *name);
unsigned __find_empty_slot(void);
int __fill_slot(unsigned slot, const char *name, const struct contents *contents);
void __empty_slot(unsigned slot);
#define head_in(slot) r16_disk_read(slot)
