// Shares the items of a kernel among threads. Each has a range of pieces, and helps the others when that is done.
// So a thread meets the same memory in every kernel, and the leader never waits for one to wake.
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>

#define HUGE_PAGE_BYTES (2 << 20)
#define SPINS_BEFORE_YIELD 2000
#define SPINS_BEFORE_SLEEP 3000

typedef void Kernel(double *memory, Index first, Index end);
extern Kernel *const KERNELS[];

// Counters that different threads write lie in different cache lines.
typedef struct Team Team;
typedef struct {
  _Alignas(128) atomic_llong left;
  Index end;
  Team *team;
  pthread_t thread;
} Member;

struct Team {
  double *memory;
  Kernel *kernel;
  Index items, piece;
  int size, started;
  atomic_uint round, sleepers, dismissed;
  pthread_mutex_t mutex;
  pthread_cond_t call;
  _Alignas(128) atomic_llong undone;
  Member members[];
};

static void relax(int spins) {
  if (spins > SPINS_BEFORE_YIELD) sched_yield();
#ifdef __x86_64__
  else __builtin_ia32_pause();
#endif
}

// The job cannot change while a piece of it is undone, so it is read only once a piece has been taken.
static void take_pieces(Team *team, Member *own) {
  Index done = 0;
  for (int turn = 0; turn < team->size; turn++) {
    Member *owner = &team->members[(own - team->members + turn) % team->size];
    for (Index left; owner->left > 0 && (left = owner->left--) > 0; done++) {
      Index first = (owner->end - left) * team->piece, end = first + team->piece;
      team->kernel(team->memory, first, end < team->items ? end : team->items);
    }
  }
  if (done > 0) team->undone -= done;
}

static void *serve(void *member) {
  Team *team = ((Member *)member)->team;
  for (unsigned round = team->round; !team->dismissed; round = team->round) {
    take_pieces(team, member);
    for (int spins = 0; team->round == round && spins < SPINS_BEFORE_SLEEP; spins++) relax(spins);
    if (team->round != round) continue;
    pthread_mutex_lock(&team->mutex);
    team->sleepers++;
    while (team->round == round) pthread_cond_wait(&team->call, &team->mutex);
    team->sleepers--;
    pthread_mutex_unlock(&team->mutex);
  }
  return NULL;
}

static void begin_round(Team *team) {
  team->round++;
  if (team->sleepers == 0) return;
  pthread_mutex_lock(&team->mutex);
  pthread_cond_broadcast(&team->call);
  pthread_mutex_unlock(&team->mutex);
}

// Runs a kernel in pieces of `piece` items, and returns when all are done.
EXPORT void lead(Team *team, int kernel, Index items, Index piece) {
  if (piece >= items || team->size == 1) {
    KERNELS[kernel](team->memory, 0, items);
    return;
  }
  Index pieces = (items + piece - 1) / piece;
  team->kernel = KERNELS[kernel];
  team->items = items;
  team->piece = piece;
  team->undone = pieces;
  for (int i = 0; i < team->size; i++) {
    team->members[i].end = pieces * (i + 1) / team->size;
    team->members[i].left = team->members[i].end - pieces * i / team->size;
  }
  begin_round(team);
  take_pieces(team, team->members);
  for (int spins = 0; team->undone > 0; spins += spins <= SPINS_BEFORE_YIELD) relax(spins);
}

// A march along the last axis meets a new small page at every point.
static void ask_for_huge_pages(double *memory, Index bytes) {
#ifdef MADV_HUGEPAGE
  Index skipped = -(Index)memory & (HUGE_PAGE_BYTES - 1);
  if (bytes > skipped) madvise((char *)memory + skipped, bytes - skipped, MADV_HUGEPAGE);
#endif
}

// The caller leads. The others do the share of a thread that cannot start.
EXPORT Team *start_team(double *memory, Index bytes, int size, Index stack_bytes) {
  ask_for_huge_pages(memory, bytes);
  Team *team = aligned_alloc(_Alignof(Team), sizeof(Team) + size * sizeof(Member));
  if (!team) abort();
  *team = (Team){.memory = memory, .size = size, .mutex = PTHREAD_MUTEX_INITIALIZER, .call = PTHREAD_COND_INITIALIZER};
  for (int i = 0; i < size; i++) team->members[i] = (Member){.team = team};
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stack_bytes);
  for (team->started = 1; team->started < size; team->started++) {
    Member *member = &team->members[team->started];
    if (pthread_create(&member->thread, &attributes, serve, member) != 0) break;
  }
  pthread_attr_destroy(&attributes);
  return team;
}

EXPORT void dismiss(Team *team) {
  team->dismissed = 1;
  begin_round(team);
  for (int i = 1; i < team->started; i++) pthread_join(team->members[i].thread, NULL);
  free(team);
}
