package acmatch;

import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.StampedLock;
import java.util.function.LongConsumer;

/**
 * Owns a native object, which is freed once, by {@link #close} or after the handle has become
 * garbage, and never during a call. No call runs the user's code, so the locks need not be
 * reentrant.
 */
final class Handle {
  private static final Cleaner CLEANER = Cleaner.create();

  private final StampedLock lock = new StampedLock();
  private final long address;
  private final Cleaner.Cleanable cleanable;
  private volatile boolean isClosed;

  /** What is done with the object's address. */
  interface Call<R, E extends Exception> {
    R run(long address) throws E;
  }

  Handle(long address, LongConsumer free) {
    this.address = address;
    cleanable = CLEANER.register(this, () -> free.accept(address));
  }

  /** Makes a call that others may make at the same time. */
  <R, E extends Exception> R shared(Call<R, E> call) throws E {
    return holding(lock.asReadLock(), call);
  }

  /** Makes a call that needs the object to itself. */
  <R, E extends Exception> R exclusive(Call<R, E> call) throws E {
    return holding(lock.asWriteLock(), call);
  }

  /** Waits for the calls under way. Closing again does nothing. */
  void close() {
    // Set first, so that threads which keep on calling cannot hold off the lock.
    isClosed = true;
    long stamp = lock.writeLock();
    try {
      cleanable.clean();
    } finally {
      lock.unlockWrite(stamp);
    }
  }

  private <R, E extends Exception> R holding(Lock held, Call<R, E> call) throws E {
    held.lock();
    try {
      if (isClosed) {
        throw new IllegalStateException("used after close");
      }
      return call.run(address);
    } finally {
      held.unlock();
      Reference.reachabilityFence(this);
    }
  }
}
