/* What is installed beside the program to describe it, printed from the same tables as --help. */
#ifndef TALUS_INSTALL_DESCRIBE_H
#define TALUS_INSTALL_DESCRIBE_H

void describe_manual(void);     /* the man page */
void describe_completion(void); /* for bash */

#endif
