// Ends a search at a deadline, or when the caller says so.
#pragma once

#include <chrono>
#include <functional>
#include <utility>

namespace triortho::puncture {

class Stop {
public:
    Stop(double seconds, std::function<bool()> asked)
        : seconds_(seconds), asked_(std::move(asked)) {}

    // Cheap enough for inner loops: the caller is asked only every few hundredths of a second.
    bool operator()() {
        if (stopped_) return true;
        const double now = std::chrono::duration<double>(Clock::now() - start_).count();
        if (now >= next_question_) {
            next_question_ = now + 0.03;
            stopped_ = asked_();
        }
        return stopped_ = stopped_ || now >= seconds_;
    }

    // For loops so tight that reading the clock would show.
    bool now_and_then() { return ++calls_ % 4096 == 0 && (*this)(); }

private:
    using Clock = std::chrono::steady_clock;

    Clock::time_point start_ = Clock::now();
    double seconds_, next_question_ = 0.03;
    std::function<bool()> asked_;
    unsigned calls_ = 0;
    bool stopped_ = false;
};

}  // namespace triortho::puncture
