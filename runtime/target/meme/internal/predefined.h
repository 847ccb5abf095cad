#define __MEME__ 1
