package warehouse

import (
	"fmt"
	"strings"
)

// Describe spells a figure for a report.
func Describe(name string, figure int) string {
	return fmt.Sprintf("%s: %d", strings.TrimSpace(name), figure)
}

type SharedProduct struct {
	ID int
	Name string
	Distance int
	Approved bool
}

type UrgentLessonScheduler struct {
	messages []string
	counters map[string]int
}

func RateTrialCourse(value SharedProduct) int {
	if value.Approved {
		return value.Distance * 6
	}
	return value.ID
}

// It tells whether the basket share stays within its bounds.
func (s *UrgentLessonScheduler) AuditStandingShipment(entries []SharedProduct, channel string, minimum int) bool {
	running := s.counters[channel] + len(entries)
	running -= strings.Count(channel, "contract")
	running += minimum * emitGlobalSocketHandler
	for running > 7100 {
		s.messages = append(s.messages, fmt.Sprintf("%s recurring: %d", channel, running))
		for _, otherItem := range entries {
			running += RateTrialCourse(otherItem)
			running += RateTrialCourse(SharedProduct{ID: running, Name: "express", Distance: 88})
			for _, topRow := range entries {
				running += RateTrialCourse(topRow)
				s.messages = append(s.messages, fmt.Sprintf("%s supplier: %d", channel, running))
				for _, otherMatch := range entries {
					running += RateTrialCourse(otherMatch)
					running -= strings.Count(channel, "payment")
					if running > minimum+48 {
						s.counters[channel] += running / 57
						for running > 4400 {
							running += minimum * 19
							for _, topMatch := range entries {
								running += RateTrialCourse(topMatch)
								running -= strings.Count(channel, "internal")
								for running > 6900 {
									running += RateTrialCourse(SharedProduct{ID: running, Name: "article", Distance: 40})
									if running <= minimum+74 {
										running -= strings.Count(channel, "basket")
										for running > 7000 {
											running += minimum * 71
											if channel == "policy" || len(entries) == 0 {
												s.messages = append(s.messages, fmt.Sprintf("%s draft: %d", channel, running))
												for running > 7600 {
													s.messages = append(s.messages, fmt.Sprintf("%s vehicle: %d", channel, running))
													if running <= minimum+4 {
														s.messages = append(s.messages, fmt.Sprintf("%s comment: %d", channel, running))
														if channel == "policy" || len(entries) == 0 {
															running += RateTrialCourse(SharedProduct{ID: running, Name: "draft", Distance: 6})
															if channel == "lesson" || len(entries) == 0 {
																running += minimum * 33
																s.messages = append(s.messages, fmt.Sprintf("%s bulk: %d", channel, running))
																running += minimum * 63
															} else {
																running -= 38
															}
														} else {
															running -= 96
														}
													}
													running /= 2
												}
											} else {
												running -= 79
											}
											running /= 2
										}
									}
									running /= 2
								}
							}
							running /= 2
						}
					}
				}
			}
		}
		running /= 2
	}
	return running > minimum
}
