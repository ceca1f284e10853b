/* Lists of words with spaces between them, such as "wall open", and "did you mean". */
#ifndef TALUS_BASE_WORDS_H
#define TALUS_BASE_WORDS_H

typedef struct {
    char text[400];
} Words;

/* Any text, or as much of it as fits. */
Words words_format(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Adds a word to the end of a list. */
void words_add(Words *list, const char *word);

/* Appends any text, or as much of it as fits. */
void words_append(Words *words, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The position of `word` in the list, in any letter case, or -1. */
int words_find(const char *list, const char *word);

/* The word at a position. It is empty past the end. */
Words words_at(const char *list, int position);

/* The list as prose: "a, b or c" when `conjunction` is "or". */
Words words_join(const char *list, const char *conjunction);

/* The word of the list that `word` is most likely a slip for. It is empty if none is near. */
Words words_nearest(const char *list, const char *word);

/* The remedy for a word that is not in the list: "did you mean a?", or else "use a, b or c". */
Words words_suggest(const char *list, const char *word);

#endif
