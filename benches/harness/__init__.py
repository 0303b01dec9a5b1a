"""What every suite shares: running programs, and reporting on them."""
