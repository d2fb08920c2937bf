/* Compares the library with files of reference numbers.
 *
 * A file has the lines "robot PATH", "base fixed|planar|floating", "joints COUNT NAME..." and
 * "frames COUNT NAME...", and then cases. A case is the word "case" and lines of
 * "NAME COUNT NUMBER...": the inputs q, v, a and tau, and then results, in the library's
 * conventions. A result that belongs to a frame is given for each frame in turn. */
#ifndef TEST_SUPPORT_REFERENCE_H
#define TEST_SUPPORT_REFERENCE_H

/* Asserts that files match `pattern` and that each line agrees. A robot's path is below `root`. */
void check_reference_files(const char *pattern, const char *root);

#endif
