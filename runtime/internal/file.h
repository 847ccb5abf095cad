/* What stdio asks of the place where files are kept. That is the disk on r16, and the heap on the other machines.

   A file is an array of words that can grow. A function that fails sets errno, and gives 0 or null. */
#pragma once

/* All the streams that have a file open share one of these, so each sees at once what another writes. */
struct file;

enum if_missing { FAIL_IF_MISSING, CREATE_IF_MISSING };

struct file *__open_file(const char *name, enum if_missing if_missing);
/* A new file with no name, which lasts until it is closed. */
struct file *__open_nameless_file(void);
/* Whatever has not been saved when the last stream closes a file may be lost. */
void __close_file(struct file *file);

unsigned __file_length(struct file *file);
/* `position` is less than the length. */
unsigned __read_file(struct file *file, unsigned position);
/* `position` is at most the length. */
int __write_file(struct file *file, unsigned position, unsigned word);
/* `length` is at most the length. */
void __shorten_file(struct file *file, unsigned length);
/* Makes the file, as it is now, outlast the run, where anything can. */
int __save_file(struct file *file);

int __file_exists(const char *name);
/* A file that is open loses only its name, and lasts until it is closed. */
int __remove_file(const char *name);
/* Any file that has the new name is removed. */
int __rename_file(const char *old_name, const char *new_name);

/* The name of the file at a path. */
const char *__file_name(const char *path);
